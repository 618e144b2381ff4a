"""From the planner's files to a problem.

A folder per stage, each importing only earlier ones: `formats`, `values`, `layouts`, `rows`, `tables` and `links` make
editable `Tables`, which `checks`, `time`, `shop` and `assembly` turn into a `Problem`.
"""

from __future__ import annotations

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from lotwise.data.findings import Findings, InputError
from lotwise.data.limits import FILE_SIZE, MEGABYTE
from lotwise.data.settings import Settings
from lotwise.data.tables import Tables
from lotwise.reading.assembly.build import build_problem
from lotwise.reading.current_plan import with_current_file
from lotwise.reading.layouts.sheets import open_sheets
from lotwise.reading.upload import interpret
from solver.model.problem import Problem

__all__ = ["InputError", "build_problem", "read", "read_tables"]


def read(
    *paths: str | PathLike[str],
    bucket: str | None = None,
    horizon_start: str | None = None,
    horizon_length: int | None = None,
    country: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    cumulative_bom: bool = False,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
    tables: Mapping[str, str] | None = None,
    statuses: Mapping[str, str] | None = None,
    unit_factors: Mapping[str, float] | None = None,
    plant: str | None = None,
    forecast: str | None = None,
    lead_times: str | None = None,
    timetable: str | None = None,
    carrying_rate: float | None = None,
    hourly_rates: Mapping[str, float] | None = None,
    order_cost: float | None = None,
    current: str | PathLike[str] | None = None,
    frozen: int | None = None,
    change_cost: float | None = None,
    forecast_error: float | None = None,
    fill_rate: float | None = None,
    reaction_time: int | None = None,
) -> Problem:
    """The problem in one workbook or several files, with any doubts in its `warnings`.

    Raises `InputError` with everything that is wrong. docs/workbook.md explains the settings.
    """
    time = {"bucket": bucket, "horizon_start": horizon_start, "horizon_length": horizon_length, "country": country}
    time["timetable"] = timetable
    spelling = {"date_order": date_order, "decimal": decimal, "encoding": encoding}
    meaning = {"cumulative_bom": cumulative_bom, "columns": columns, "tables": tables, "statuses": statuses}
    rules = {"plant": plant, "forecast": forecast, "lead_times": lead_times, "unit_factors": unit_factors}
    rates = {"carrying_rate": carrying_rate, "hourly_rates": hourly_rates, "order_cost": order_cost}
    steadiness = {"frozen": frozen, "change_cost": change_cost}
    service = {"forecast_error": forecast_error, "fill_rate": fill_rate, "reaction_time": reaction_time}
    return build_problem(
        read_tables(*paths, current=current, **time, **spelling, **meaning, **rules, **rates, **steadiness, **service)
    )


def read_tables(*paths: str | PathLike[str], current: str | PathLike[str] | None = None, **settings: Any) -> Tables:
    """The tables in the files, for `build_problem`. Takes the settings of `read`."""
    chosen, findings = Settings(**{name: value for name, value in settings.items() if value is not None}), Findings()
    sheets = open_sheets(contents_of([Path(path) for path in paths], findings), chosen.encoding, findings)
    plans = contents_of([Path(current)], findings) if current else []
    upload = interpret(sheets, chosen, findings)
    if upload.errors:
        raise InputError(upload.all_errors())
    return with_current_file(upload.tables, *plans[0], chosen) if plans else upload.tables


def contents_of(paths: list[Path], findings: Findings) -> list[tuple[str, bytes]]:
    files = []
    for path in paths:
        name = path.name if sum(other.name == path.name for other in paths) == 1 else str(path)
        try:
            FILE_SIZE.check(path.stat().st_size / MEGABYTE, name)
            files.append((name, path.read_bytes()))
        except InputError as error:
            findings.errors += error.findings
        except FileNotFoundError:
            findings.error(str(path), "There is no such file. Check its name and folder.")
        except OSError as error:
            reason = "it is a folder; name the files in it" if path.is_dir() else error.strerror
            findings.error(str(path), f"This cannot be opened: {reason}. If it is open in Excel, close it there.")
    return files
