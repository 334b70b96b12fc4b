"""Private: results as people and other programs read them."""
