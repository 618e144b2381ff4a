"""The annealer for shop rules. It chooses way, order and quantity together."""
