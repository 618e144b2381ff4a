"""A plan beside last week's: what is different in the data, and what changes in the lots."""
