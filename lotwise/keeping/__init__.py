"""Keeps what a planner enters: uploads, edits and releases. Each is one transaction on the newest data."""
