"""Lead times in days or whole periods, and lots in whole pieces."""

from typing import NamedTuple

import numpy as np

from lotwise.data.findings import control, some
from lotwise.data.vocabulary import is_word
from lotwise.reading.checks.master_data import MasterData
from lotwise.reading.time.horizon import Horizon
from lotwise.reading.values.periods import WORKING_DAYS
from lotwise.reading.values.units import is_piece
from lotwise.text.formatting import count, number
from solver.model.problem import Bools, Floats
from solver.timetable.calendar import whole_periods

_ROUNDINGS = {
    "up": ("up to whole periods", lambda periods: np.ceil(periods - 1e-9)),
    "nearest": ("to the nearest whole period", lambda periods: np.floor(periods + 0.5)),
    "down": ("down to whole periods", lambda periods: np.floor(periods + 1e-9)),
}
_NO_LENGTH = f"Lead times are in days, but the periods' length is unknown. Set {control('bucket', 'week')}."
_COLUMNS = (
    ("lead_time_days", "days", 1.0),
    ("lead_time_working_days", "working days", 7 / WORKING_DAYS),
    ("lead_time_weeks", "weeks", 7.0),
)


class LeadTimes(NamedTuple):
    periods: Floats  # with the hold; nan where none is given
    days: Floats  # with a timetable: the lead time itself, if that is in days
    has_rest: bool  # whether some are no whole number of periods


def days_in(items: MasterData, column: str, horizon: Horizon) -> Floats:
    """By item: its hold, or whatever else comes on top of its lead time."""
    days = np.nan_to_num(items.numbers(column))
    if horizon.days is None and days.any():
        items.findings.error(items.where(int(days.argmax()), column), _NO_LENGTH, "bucket")
    return days


def lead_times(items: MasterData, further: Floats, holds: Floats, horizon: Horizon, rounding: str | None) -> LeadTimes:
    """With so many `further` days. A timetable counts days exactly, and the hold even where the rest is rounded."""
    periods, findings, length = np.nan_to_num(items.numbers("lead_time")), items.findings, horizon.days
    for index in np.flatnonzero(periods % 1).tolist():
        message = f"A lead time of {periods[index]:g} is not a whole number of periods. Round it up."
        findings.error(items.where(index, "lead_time"), message, stands_alone=True)
    exact, stated = np.zeros(len(periods)), [""] * len(periods)
    for column, unit, days in _COLUMNS:
        given = np.nan_to_num(items.numbers(column)) * (periods == 0)
        if length is None and unit != "weeks" and given.any():
            findings.error(items.where(int(given.argmax()), column), _NO_LENGTH, "bucket")
        if not length or (length == 1 and horizon.unit == "label" and unit == "working days"):
            exact += given
        else:
            exact += given * days / length
        for at in np.flatnonzero(given).tolist():
            stated[at] += f"{' and ' * bool(stated[at])}{number(given[at])} {unit}"
    on_top, holds = (further, holds) if horizon.is_timed else (further + holds, 0 * holds)
    exact += on_top / (length or np.inf)
    for at in np.flatnonzero(on_top).tolist():
        stated[at] += f"{' and ' * bool(stated[at])}{count(on_top[at], 'day')}"
    how, rounded = _ROUNDINGS[rounding or "up"]
    in_days = (periods == 0) & bool(horizon.is_timed and length and not rounding)
    whole, lead_days = rounded(exact) * ~in_days, (exact * (length or 0)).round(9) * in_days
    if (moved := np.abs(whole - exact) * ~in_days).max(initial=0) > 1e-6:
        at = int(moved.argmax())
        findings.assume(
            "",
            f"Lead times are rounded {how} of {count(length or 7, 'calendar day')} at each level: {stated[at]} for "
            f"{list(items.register.index)[at]} become {count(whole[at], 'period')}. "
            f"To round otherwise, set {control('lead_times', 'up|nearest|down')}.",
        )
    total = np.ceil(periods + whole) + whole_periods(lead_days + holds, length or 0)
    has_rest = bool((np.abs(exact - exact.round()) > 1e-6).any())
    return LeadTimes(np.where(has_lead_time(items) | (on_top + holds > 0), total, np.nan), lead_days, has_rest)


def has_lead_time(items: MasterData) -> Bools:
    return np.isfinite([items.numbers(column) for column in ("lead_time", *(each[0] for each in _COLUMNS))]).sum(0) > 0


def in_whole_pieces(items: MasterData, units: list[str], locked_lots: Floats) -> Floats:
    """The lot multiples, with 1 for an item in pieces that has none."""
    multiples = items.array("lot_multiple")
    free = [is_word(flag, "yes") for flag in items.texts("fractions")]
    counted = (
        np.array([bool(unit) and is_piece(unit) for unit in units], bool) & ~np.array(free, bool) & (multiples == 0)
    )
    if (locked := counted & (np.nan_to_num(locked_lots) % 1 > 0).any(1)).any():
        names = some([name for name, at in items.register.index.items() if locked[at]])
        items.findings.assume("", f"Lots may be fractions of a piece for {names}, as their locked lots are.")
    return np.where(counted & ~locked, 1.0, multiples)
