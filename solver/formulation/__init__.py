"""The planning problem as a mixed-integer program, and what is done with it: whole, in slices or relaxed."""
