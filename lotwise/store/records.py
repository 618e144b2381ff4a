"""What the store lists: small snapshots that are cheap to read. Tables and results are loaded on demand."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from lotwise.data.changes import Change, changes_from_json

# Only a "plan" becomes its scenario's plan. A "reference" searches a scenario on, for a fair comparison with it.
Purpose = Literal["plan", "sweep", "methods", "free", "reference", "remedies", "promise", "hours", "service"]
# Each result of these has a problem of its own.
OF_VARIANTS: tuple[Purpose, ...] = ("sweep", "remedies", "promise", "hours", "service")
State = Literal["queued", "running", "done", "stopped", "failed", "interrupted"]


@dataclass(frozen=True)
class DataSet:
    """`revision` counts the edits to its tables. `model` holds for all its scenarios."""

    id: int
    name: str
    model: str
    revision: int
    saved: float


@dataclass(frozen=True)
class Scenario:
    """A data set and a list of changes, whose edits `revision` counts. `plan_id` is the run that made its plan.

    One that is not `kept` is a draft: the answer to a question that was `asked_in` another scenario. No list has it.
    """

    id: int
    data_set: DataSet
    name: str
    is_base: bool
    revision: int
    plan_id: int | None
    plan_revision: int | None
    stored_changes: str = field(repr=False)
    kept: bool
    asked_in: int | None

    @cached_property
    def changes(self) -> tuple[Change, ...]:
        return changes_from_json(self.stored_changes)

    @property
    def key(self) -> tuple[object, ...]:
        """For caches: differs whenever the data, the model, the changes or the plan do."""
        return self.id, self.revision, self.data_set.revision, self.data_set.model, self.plan_id, self.plan_revision


@dataclass(frozen=True)
class Run:
    """A solve or a sweep. A saved plan is a run with the purpose "plan" that has a result.

    `digest` names the problem that it was started on, and `revision` counts how often its results were saved.
    """

    id: int
    scenario_id: int
    purpose: Purpose
    name: str
    digest: str
    model: str
    method: str
    time_limit: float
    resource: str
    started: float
    state: State
    error: str
    revision: int
    cost: float | None
    shortage: float | None
    status: str | None
    overflow: float

    @property
    def active(self) -> bool:
        return self.state in ("queued", "running")
