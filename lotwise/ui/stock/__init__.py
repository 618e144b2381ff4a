"""Parts of the Stock and cost page."""
