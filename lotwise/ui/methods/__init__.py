"""Parts of the Compare methods page."""
