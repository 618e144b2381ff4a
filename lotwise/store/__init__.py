"""Data sets, scenarios and plans, kept in one SQLite file."""
