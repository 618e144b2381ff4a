"""The default search."""

from solver.search import Search


def run(search: Search) -> None:
    """The constructive first plan is all that there is so far."""
