"""Stage 6: from tables to a problem."""
