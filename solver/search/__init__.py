"""The default search: annealing, polishing, bounds, and the schedule that shares the time among them."""
