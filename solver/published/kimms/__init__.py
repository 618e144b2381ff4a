"""Kimms's four lower bounds for the multi-level, multi-machine PLSP. They hold for plans with no shortage."""
