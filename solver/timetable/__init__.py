"""Gives a plan's lots their times within the periods."""
