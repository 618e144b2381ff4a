"""Tables, their columns, settings and changes: plain data that every other folder may import."""
