"""The search for ways to deliver after a breakdown."""
