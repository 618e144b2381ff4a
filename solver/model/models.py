"""The planning models: which rules on capacity and setups apply."""

from solver.model.problem import Problem

MODELS = ("mlclsp", "clspl", "mlls", "plsp")


def usual_model(problem: Problem) -> str:
    """No machine comes clean overnight, nor forgets what it ran last."""
    return "clspl" if problem.in_days or len(problem.changeovers) else "mlclsp"


def has_capacity(model: str) -> bool:
    return model != "mlls"


def gives_timetable(model: str | None, method: str) -> bool:
    return method == "auto" and model != "mlls"


def has_carryover(model: str) -> bool:
    return model in ("clspl", "plsp")


def has_small_buckets(model: str) -> bool:
    """Small buckets are carryover with at most one setup per resource and period."""
    return model == "plsp"
