"""Planning from the current plan: where the search starts, and the quantities that it leaves alone."""
