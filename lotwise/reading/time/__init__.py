"""Stage 7: the planning periods, and where each date falls among them."""
