"""What-if work: changes to a problem, comparisons, advice and sweeps."""
