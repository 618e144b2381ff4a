"""Compiled simulated annealing over setup patterns, for a block of items with the rest of the plan held."""
