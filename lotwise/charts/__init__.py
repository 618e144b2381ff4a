"""One chart per file, each a pure function from report data to a Plotly figure."""
