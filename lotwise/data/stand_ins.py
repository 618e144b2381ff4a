"""Costs that the data did not give, and for which the reader put in a usual figure."""

from solver.model.problem import Problem


def stand_ins(problem: Problem) -> tuple[str, ...]:
    """Short phrases such as "setup cost 100". There are none where every cost is the plant's own."""
    return tuple(problem.provenance.get("stand_ins", ()))


def unpriced_overtime(problem: Problem) -> tuple[str, ...]:
    """The resources for which the data gave no overtime cost, whether or not it allows overtime."""
    return tuple(problem.provenance.get("unpriced_overtime", ()))
