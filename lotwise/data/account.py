"""How the files became a problem: what was used, left out, assumed and asked. It travels as plain JSON."""

from collections.abc import Sequence
from typing import NamedTuple

from lotwise.data.findings import control, quoted, some
from lotwise.data.provenance import provenance_of
from lotwise.text.formatting import count, number
from solver.model.problem import Problem

NOT_USED = "Not used"


class LeftOut(NamedTuple):
    reason: str  # it follows the number of rows: "with Status 'Shipped'"
    rows: int
    quantity: float | None = None
    is_told: bool = True  # in a message too; totals, notes and headings are only in the account

    def __str__(self) -> str:
        return f"{count(self.rows, 'row')} {self.reason}" + amount_of(self.quantity)


class Role(NamedTuple):
    heading: str
    taken_for: str
    total: float | None = None  # of the column as it stands in the file, over all rows that are data


class Account(NamedTuple):
    """Of one table."""

    title: str
    place: str
    rows: int
    quantity: float | None  # in the rows used
    left_out: Sequence[LeftOut]
    roles: Sequence[Role]
    joined: Sequence[str] = ()  # a sentence for each table that it was joined with


class Question(NamedTuple):
    """A status that Lotwise does not know."""

    kind: str
    place: str
    word: str
    rows: int
    quantity: float | None
    answer: str | None

    @property
    def subject(self) -> str:
        return f"{quoted(self.word)} in {count(self.rows, 'row')}{amount_of(self.quantity)}"


def open_questions(questions: Sequence[Question]) -> list[str]:
    """A warning per table."""
    by_place: dict[str, list[Question]] = {}
    for question in questions:
        if not question.answer:
            by_place.setdefault(question.place, []).append(question)
    return [
        f"{place or 'Typed in'}: Do these rows count? Lotwise does not know "
        f"{some([each.subject for each in asked], 12)}. "
        f"They are counted until you answer under {control('status', _flag(asked[0].word))}."
        for place, asked in by_place.items()
    ]


def accounts_of(problem: Problem) -> list[Account]:
    found = (Account(*each) for each in provenance_of(problem).accounts)
    return [
        each._replace(left_out=[LeftOut(*part) for part in each.left_out], roles=[Role(*part) for part in each.roles])
        for each in found
    ]


def questions_of(problem: Problem) -> list[Question]:
    return [Question(*each) for each in provenance_of(problem).questions]


def assumptions_of(problem: Problem) -> list[str]:
    return list(provenance_of(problem).assumptions)


def settings_for(problem: Problem) -> list[str]:
    """The settings beyond the horizon's that have an effect on this data."""
    return list(provenance_of(problem).settings)


def doubts_of(problem: Problem) -> list[str]:
    """The warnings that are neither questions nor assumptions."""
    others = {*assumptions_of(problem), *open_questions(questions_of(problem))}
    return [warning for warning in problem.warnings if warning not in others]


def amount_of(quantity: float | None) -> str:
    return "" if quantity is None else f" (quantity {exactly(quantity)})"


def exactly(total: float) -> str:
    """To be compared with an ERP's figure, so large ones keep their decimals."""
    return number(total, 3).rstrip("0").rstrip(".")


def _flag(word: str) -> str:
    return f'"{word}=use" or "{word}=skip"'
