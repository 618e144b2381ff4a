"""Charts of what may go wrong."""
