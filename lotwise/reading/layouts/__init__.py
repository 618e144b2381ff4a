"""Stage 3: from grids to blocks with headers, and which table and column each is."""
