"""What the planner can say about the files where they do not say it themselves."""

from __future__ import annotations

import codecs
from collections.abc import Mapping
from dataclasses import dataclass, field

from lotwise.data.findings import Findings, control, quoted
from lotwise.data.limits import PERIODS
from lotwise.data.vocabulary import FIELDS

OPTIONS = {"bucket": ("day", "week", "month"), "date_order": ("dmy", "mdy"), "decimal": ("point", "comma")}


@dataclass(frozen=True)
class Settings:
    bucket: str | None = None
    horizon_start: str | None = None
    horizon_length: int | None = None
    date_order: str | None = None
    decimal: str | None = None
    cumulative_bom: bool = False
    encoding: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # header -> column, or "ignore"
    tables: Mapping[str, str] = field(default_factory=dict)  # sheet or file name -> kind of table, or "skip"

    def __post_init__(self) -> None:
        findings = Findings()
        known = sorted({name for names in FIELDS.values() for name in names})
        given = [(name, getattr(self, name), options) for name, options in OPTIONS.items()]
        given += [("column", name, (*known, "ignore")) for name in self.columns.values()]
        given += [("table", name, (*FIELDS, "skip")) for name in self.tables.values()]
        for name, value, options in given:
            if value is not None and value not in options:
                findings.error("", f"{control(name)} cannot be {quoted(value)}. Choose from {', '.join(options)}.")
        length = self.horizon_length
        if length is not None and not (isinstance(length, int) and 1 <= length <= PERIODS.most):
            findings.error("", f"{control('horizon_length')} must be a whole number from 1 to {PERIODS.most:,}.")
        try:
            "".encode(codecs.lookup(self.encoding or "utf-8").name)
        except (LookupError, ValueError):
            findings.error("", f"{control('encoding')} cannot be {quoted(self.encoding)}. Try utf-8 or cp1252.")
        findings.raise_errors()
