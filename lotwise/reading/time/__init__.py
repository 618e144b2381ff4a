"""Stage 8: the planning periods, and where each date falls among them."""
