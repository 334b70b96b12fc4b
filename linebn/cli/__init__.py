"""Private: the command line. It parses arguments, calls the library and prints."""
