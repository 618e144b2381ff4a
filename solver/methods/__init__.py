"""The planning methods. Each is a function of one `Search`, listed in `solver.solve.METHODS`."""
