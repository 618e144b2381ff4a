"""Stage 4: which rows of a table count, and their cells as names, numbers and dates."""
