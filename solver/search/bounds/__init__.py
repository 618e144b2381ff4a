"""Lower bounds on shortage, and on the cost of plans that deliver at least as well as a given one."""
