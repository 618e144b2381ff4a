"""The planning models: which rules on capacity and setups apply."""

MODELS = ("mlclsp", "clspl", "mlls", "plsp")


def has_capacity(model: str) -> bool:
    return model != "mlls"


def has_carryover(model: str) -> bool:
    return model in ("clspl", "plsp")


def has_small_buckets(model: str) -> bool:
    """Small buckets are carryover with at most one setup per resource and period."""
    return model == "plsp"
