"""The Customer orders page."""
