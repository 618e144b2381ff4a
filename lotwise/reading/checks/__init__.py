"""Stage 7: errors in cells and names, and doubts about data that can be planned."""
