"""Lotwise: multi-level lot sizing within capacity.

`read` gives a problem, `solve` a result and `export` a workbook. The names in `__all__` are the whole public surface.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lotwise.exports.workbook import export
    from lotwise.reading import InputError, read
    from solver.model.problem import ProblemError
    from solver.solve import solve

__all__ = ["InputError", "ProblemError", "export", "read", "solve"]

# Each name is imported on first use, so that a worker or a command loads only what it needs.
_HOMES = {
    "InputError": "lotwise.reading",
    "ProblemError": "solver.model.problem",
    "export": "lotwise.exports.workbook",
    "read": "lotwise.reading",
    "solve": "solver.solve",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'lotwise' has no attribute '{name}'")
    return getattr(importlib.import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
