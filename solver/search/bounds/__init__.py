"""Lower bounds on cost, for plans that deliver at least as well as a given one."""
