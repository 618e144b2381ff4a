"""The planner's weekly routine: releasing a plan, and rolling the data forward from it."""
