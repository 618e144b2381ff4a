"""The planner's questions, on top of the runs."""
