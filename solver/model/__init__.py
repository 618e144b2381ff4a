"""What all methods share, as plain data: the problem, a plan, its evaluation and a result."""
