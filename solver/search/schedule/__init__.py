"""The jobs of the default search (annealing, polishing, proving) and the loop that runs them on all cores."""
