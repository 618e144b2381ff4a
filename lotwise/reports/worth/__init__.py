"""What a plan's stock and purchases are worth, and where the end of the data bends it."""
