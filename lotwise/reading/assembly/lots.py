"""Lead times in whole periods, and lots in whole pieces."""

import numpy as np

from lotwise.data.findings import control, some
from lotwise.data.vocabulary import is_word
from lotwise.reading.checks.master_data import MasterData
from lotwise.reading.time.horizon import Horizon
from lotwise.reading.values.periods import WORKING_DAYS
from lotwise.reading.values.units import is_piece
from lotwise.text.formatting import count, number
from solver.model.problem import Bools, Floats

_ROUNDINGS = {
    "up": ("up to whole periods", lambda periods: np.ceil(periods - 1e-9)),
    "nearest": ("to the nearest whole period", lambda periods: np.floor(periods + 0.5)),
    "down": ("down to whole periods", lambda periods: np.floor(periods + 1e-9)),
}
_COLUMNS = (
    ("lead_time_days", "days", 1.0),
    ("lead_time_working_days", "working days", 7 / WORKING_DAYS),
    ("lead_time_weeks", "weeks", 7.0),
)


def further_days(items: MasterData, horizon: Horizon) -> Floats:
    """By item: its hold, and whatever else comes on top of its lead time."""
    total = np.zeros(len(items.register))
    for column in ("further_days", "hold_days"):
        total += (days := np.nan_to_num(items.numbers(column)))
        if horizon.days is None and days.any():
            message = f"Lead times are in days, but the periods' length is unknown. Set {control('bucket', 'week')}."
            items.findings.error(items.where(int(days.argmax()), column), message, "bucket")
    return total


def lead_times(items: MasterData, further: Floats, horizon: Horizon, rounding: str | None) -> tuple[Floats, bool]:
    """With so many `further` days. Also says whether any had to be rounded. nan where none is given."""
    periods, findings, length = np.nan_to_num(items.numbers("lead_time")), items.findings, horizon.days
    for index in np.flatnonzero(periods % 1).tolist():
        message = f"A lead time of {periods[index]:g} is not a whole number of periods. Round it up."
        findings.error(items.where(index, "lead_time"), message, stands_alone=True)
    exact, stated = np.zeros(len(periods)), [""] * len(periods)
    for column, unit, days in _COLUMNS:
        given = np.nan_to_num(items.numbers(column)) * (periods == 0)
        if length is None and unit != "weeks" and given.any():
            message = f"Lead times are in days, but the periods' length is unknown. Set {control('bucket', 'week')}."
            findings.error(items.where(int(given.argmax()), column), message, "bucket")
        skips_weekends = length == 1 and horizon.unit == "label" and unit == "working days"
        exact += given if skips_weekends or not length else given * days / length
        for at in np.flatnonzero(given).tolist():
            stated[at] += f"{' and ' * bool(stated[at])}{number(given[at])} {unit}"
    exact += further / (length or np.inf)
    for at in np.flatnonzero(further).tolist():
        stated[at] += f"{' and ' * bool(stated[at])}{count(further[at], 'day')}"
    how, rounded = _ROUNDINGS[rounding or "up"]
    whole = rounded(exact)
    if is_rounded := bool((moved := np.abs(whole - exact)).max(initial=0) > 1e-6):
        at = int(moved.argmax())
        findings.assume(
            "",
            f"Lead times are rounded {how} of {count(length or 7, 'calendar day')} at each level: {stated[at]} for "
            f"{list(items.register.index)[at]} become {count(whole[at], 'period')}. "
            f"To round otherwise, set {control('lead_times', 'up|nearest|down')}.",
        )
    return np.where(has_lead_time(items) | (further > 0), np.ceil(periods + whole), np.nan), is_rounded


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
