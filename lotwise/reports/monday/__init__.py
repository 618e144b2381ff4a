"""What must be done before the next planning run, by the planner and by the shop."""
