"""A plan beside last week's: what is different in the data, what changes in the lots, and the orders to release."""
