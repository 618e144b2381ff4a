"""Anneals the setups, with the best quantities for every trial."""
