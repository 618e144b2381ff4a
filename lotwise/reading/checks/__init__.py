"""Stage 6: errors in cells and names, and doubts about data that can be planned."""
