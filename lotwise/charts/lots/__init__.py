"""Charts of the plan's lots, which can be clicked."""
