"""Solves and sweeps in the background, each in a process of its own."""
