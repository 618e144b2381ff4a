"""The MAX-MIN ant systems: ants put the items in order, and the items are then planned in that order."""
