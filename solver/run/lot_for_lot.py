"""Lot for lot: what MRP does unless it is given another rule."""

from solver.run.search import Search


def run(search: Search) -> None:
    """The search starts from the lot-for-lot plan, so all that is left is to say where it does not fit."""
    for violation in search.best.evaluation.violations:
        more = f" The same holds in {violation.places - 1:,} more places." if violation.places > 1 else ""
        search.warn(f"Lot for lot does not fit, so it cannot be run as it stands: {violation.message}{more}")
