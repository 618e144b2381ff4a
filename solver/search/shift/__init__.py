"""Annealing on the quantities themselves, with lateness, safety stock and lot rules priced exactly."""
