"""What may go wrong with a plan: drawing it, and playing the plan through the draws."""
