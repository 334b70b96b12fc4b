"""Further shapes of network: trees, the quality index, and derailment rates."""
