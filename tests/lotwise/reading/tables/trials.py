"""Small exports with their values worked out by hand, each read as CSV text and as a workbook.

A trial is a line `# FILE NAME -> EXPECTED`, then the file. After `?` stands what a question or doubt must name.
A trial without one must raise none.
"""

import ast
import csv
import re
from datetime import date
from typing import NamedTuple

import pytest

from lotwise.data.account import assumptions_of
from solver.timetable.calendar import without_timetable

WEEKS = {"demand.csv": "item,2027-W09,2027-W10\nA,10,20"}  # from Monday 1 and Monday 8 March


class Trial(NamedTuple):
    name: str
    text: str
    expected: object
    doubt: str

    def check(self, files, result, beside=WEEKS, **settings):
        rows = csv.reader(self.text.splitlines(), delimiter=";" if ";" in self.text else ",")
        book = {"Sheet1": [list(map(_typed, row)) for row in rows]}
        for own in ({f"{self.name}.csv": self.text}, {f"{self.name}.xlsx": book}):
            problem = files.read(beside | own, **settings)
            doubts = [text for text in problem.warnings if text not in assumptions_of(problem)]
            doubts = [text for text in doubts if not text.startswith(_ABOUT_THE_PLANT)]
            assert result(without_timetable(problem)) == pytest.approx(self.expected), doubts
            assert any(self.doubt in text for text in doubts) if self.doubt else not doubts, doubts


_ABOUT_THE_PLANT = ("Demand inside the lead time", "No capacity is given")


def trials(text):
    found = re.findall(r"^# (.+?) -> (.+?)(?: \? (.+))?\n((?:[^#].*\n)+)", text, re.MULTILINE)
    assert len(found) == text.count("\n# ")
    each = [Trial(name, rows, ast.literal_eval(expected), doubt) for name, expected, doubt, rows in found]
    return pytest.mark.parametrize("trial", each, ids=[trial.name for trial in each])


def _typed(text):
    if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
        return date.fromisoformat(text)
    return float(text.replace(",", ".")) if re.fullmatch(r"-?(0|[1-9]\d*)([.,]\d{1,2})?", text) else text or None
