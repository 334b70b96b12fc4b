"""Private: exact inference on any discrete Bayesian network."""
