"""What reading knew of the current plan's lots, and where an earlier plan's periods lie."""

from itertools import chain

from lotwise.data.provenance import period_bounds, provenance_of
from solver.model.problem import Problem

Cell = tuple[int, int]  # item and start period


def is_current_given(problem: Problem) -> bool:
    """True also of a current plan with no lot, such as the order list once everything has been ordered."""
    return provenance_of(problem).lot_ids is not None


def current_ids(problem: Problem) -> dict[Cell, list[str]]:
    """In the order of the current plan's list. A cell has several where its lots go different ways."""
    ids: dict[Cell, list[str]] = {}
    for item, period, name in dict.fromkeys(
        (item, period, name) for item, period, name in provenance_of(problem).lot_ids or ()
    ):
        ids.setdefault((item, period), []).append(name)
    return ids


def ordered_lots(problem: Problem) -> dict[Cell, str]:
    """The current plan's lots that open orders now stand for, with the order's number if it has one."""
    return {(item, period): name for item, period, name in provenance_of(problem).ordered_lots}


def ids_in_use(problem: Problem) -> set[str]:
    spent = provenance_of(problem).spent_ids
    return {*spent, *chain(*current_ids(problem).values()), *problem.production_orders["order"].tolist()}


def positions_in(new: Problem, old: Problem) -> dict[int, int]:
    """For each of the old problem's periods that the new one has too, its position there."""
    mine, theirs = period_bounds(new), period_bounds(old)
    if mine and theirs:
        spans = {span: at for at, span in enumerate(zip(mine, mine[1:], strict=False))}
        return {at: spans[span] for at, span in enumerate(zip(theirs, theirs[1:], strict=False)) if span in spans}
    labels = {label: at for at, label in enumerate(new.periods)}
    return {at: labels[label] for at, label in enumerate(old.periods) if label in labels}
