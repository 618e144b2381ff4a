"""Stage 10: from tables to a problem."""
