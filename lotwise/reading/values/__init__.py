"""Stage 2: what a cell says, as a name, a number or a period."""
