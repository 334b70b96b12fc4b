"""Private: a railway line, its parameters, how it is driven, and its design checks."""
