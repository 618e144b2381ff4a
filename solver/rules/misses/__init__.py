"""Expected misses as a curve over the stock level, and its straight pieces from below and from above."""
