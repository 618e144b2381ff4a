"""The state of the walk, and keeping it up to date and priced while a move changes it."""
