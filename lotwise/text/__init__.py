"""Figures in planners' words, and users' text made safe for where it is shown."""
