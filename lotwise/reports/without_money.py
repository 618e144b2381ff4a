"""What can be said of two plans where their costs are stand-ins."""

from typing import NamedTuple

from lotwise.data.provenance import stand_ins
from lotwise.reports.shop.ways import setup_count
from lotwise.text.formatting import count, listing, number
from solver.model.evaluation import Evaluation
from solver.model.problem import Problem
from solver.model.result import Result


class Tally(NamedTuple):
    setups: int
    stock: float  # units of all items, on average
    late: float  # unit-periods, planned backlog included
    overtime: float

    @classmethod
    def of(cls, result: Result) -> "Tally":
        return cls.of_evaluation(result.evaluation, setup_count(result))

    @classmethod
    def of_evaluation(cls, evaluation: Evaluation, setups: int) -> "Tally":
        return cls(setups, evaluation.stock.sum(0).mean(), evaluation.late.sum(), evaluation.overtime.sum())


def contrast(mine: Tally, theirs: Tally) -> str:
    """Part of a sentence, such as "2 setups against 3". Only what differs is named."""
    words = (
        count(mine.setups, "setup"),
        f"{count(mine.stock, 'unit')} of average stock",
        f"{count(mine.late, 'unit-period')} late",
        f"{number(mine.overtime)} h of overtime",
    )
    parts = [
        f"{text} against {number(theirs[at])}"
        for at, text in enumerate(words)
        if number(mine[at]) != number(theirs[at])
    ]
    return listing(parts, len(parts)) or "as many setups, and as much stock and overtime"


def stand_in_sentence(problem: Problem) -> str:
    """Nothing where the costs are the plant's own."""
    phrases = stand_ins(problem)
    return f"Costs rest on stand-ins ({'; '.join(phrases)}): set your own on the Data page." if phrases else ""
