"""How much of a difference in cost may be luck in the search, as the searches themselves show it."""

from statistics import fmean

from solver.model.result import Result


def noise(*results: Result) -> float:
    """The mean of what the searches have measured, or the largest proven gap if that is less."""
    unproven = [result for result in results if result.status != "optimal"]
    measured = fmean(map(_luck, unproven)) if unproven else 0.0
    gap = max((result.cost.total - (result.lower_bound or 0) for result in unproven), default=0.0)
    return max(min(measured, gap), 1e-6 * max(result.cost.total for result in results), 0.005)


def _luck(result: Result) -> float:
    """How far another search of the whole plant ended from it, or else how far it still moved in its second half."""
    if result.spread is not None:
        return result.spread * result.cost.total
    if len(steps := result.history) < 2:
        return 0.0
    halfway = (steps[1].seconds + result.seconds) / 2
    return abs(next((step for step in reversed(steps) if step.seconds <= halfway), steps[0]).cost - steps[-1].cost)
