"""Work in the background: a queue of worker processes, and pools for many solves at once."""
