"""Private: readers and writers, one module for each outside format."""
