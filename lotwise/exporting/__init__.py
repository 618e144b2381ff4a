"""Plans and comparisons as Excel workbooks."""
