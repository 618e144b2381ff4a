"""What the shop rules add to a plan: its lots by alternative, their order, its stores and its disposals."""
