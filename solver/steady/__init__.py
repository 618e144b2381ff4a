"""Planning from the current plan: where the search starts, its disposals, and the quantities left alone."""
