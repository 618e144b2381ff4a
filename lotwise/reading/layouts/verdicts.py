"""What a sheet is taken for, and on what grounds."""

from dataclasses import dataclass

from lotwise.reading.layouts.layouts import Layout
from lotwise.reading.layouts.sheets import Sheet

CHOSEN, NAMED, GUESSED = "chosen", "named", "guessed"


@dataclass(eq=False)
class Verdict:
    sheet: Sheet
    layout: Layout | None = None  # perhaps with columns missing
    basis: str = GUESSED
    skipped: str = ""  # the reason
    lent: bool = False  # its columns are read as part of another sheet

    @property
    def usable(self) -> bool:
        return self.layout is not None and not self.skipped and not self.layout.missing
