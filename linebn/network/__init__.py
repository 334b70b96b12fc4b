"""Private: discrete Bayesian networks, the form that every front end compiles to."""
