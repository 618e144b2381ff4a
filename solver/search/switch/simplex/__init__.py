"""A dual simplex for many small changes of bounds, most of which are taken back."""
