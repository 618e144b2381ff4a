"""Stage 8: from tables to a problem."""
