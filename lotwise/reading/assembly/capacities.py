"""Routings, capacities and overtime."""

from __future__ import annotations

from datetime import date, timedelta
from itertools import pairwise

import numpy as np

from lotwise.data.findings import Findings, control, quoted, some
from lotwise.data.limits import NO_LIMIT
from lotwise.data.tables import EXCEPTIONS
from lotwise.reading.assembly.amounts import Entries, levels, warn_of_sums
from lotwise.reading.checks.cells import Register
from lotwise.reading.checks.master_data import MasterData
from lotwise.reading.time.horizon import Horizon
from lotwise.reading.time.spans import span_of, spans_worked, working_days
from lotwise.reading.values.periods import CALENDAR_UNITS, WORKING_DAYS, index_of, label_of, parse_period
from solver.model.problem import Floats, Ints


def capacity_of(resources: MasterData, tables: list[Entries], horizon: Horizon, is_routed: bool) -> Floats:
    """All nan where the input says nothing of capacities at all. With no routing, none is needed."""
    findings = resources.findings
    names = list(resources.register.index)
    capacity = np.full((len(names), len(horizon.labels)), np.nan)
    exceptions = [entries for entries in tables if entries.dated.table.holds == EXCEPTIONS]
    tables = [entries for entries in tables if entries.dated.table.holds != EXCEPTIONS]
    warn_of_sums(tables, "Capacity", names, findings)
    for entries in tables:
        hours = _spread(entries, names, horizon, findings)
        hours = _left_of(entries, names, horizon, findings) if hours is None else hours
        capacity = np.where(np.isnan(hours), capacity, np.nan_to_num(capacity) + hours)
    whole = _by_period(resources, "capacity", horizon)
    flat, usual = whole * _shares(names, horizon), np.where(np.isnan(capacity), whole, capacity)
    overruled = ~np.isnan(capacity).any(1) & ~np.isnan(flat[:, 0]) & ~np.isclose(flat, capacity).any(1)
    if overruled.any():
        whose, calendars = (
            some([names[at] for at in np.flatnonzero(overruled)]),
            some([each.dated.table.place or "Capacity" for each in tables]),
        )
        message = f"The capacity in Resources is not used for {whose}, as {calendars} has hours for every period."
        findings.warn("", f"{message} Change the hours there, or empty this cell.")
    capacity = np.where(np.isnan(capacity), flat, capacity)
    if not tables and not resources.listed:
        return capacity
    for resource in np.flatnonzero(np.isnan(capacity).any(1) & is_routed).tolist():
        lacking = np.isnan(capacity[resource])
        given, name = np.flatnonzero(~lacking), quoted(names[resource])
        periods = some([horizon.labels[at] for at in np.flatnonzero(lacking)])
        if given.size and not lacking[0] and not lacking[-1]:
            findings.warn("", f"{name} has no capacity figure for {periods}, which counts as closed.")
            continue
        rows = ((each.dated.table, each.owners.tolist()) for each in tables if resource in each.owners)
        place = next((table.where(owners.index(resource), 0) for table, owners in rows), "")
        message = f"{name} has no capacity" + (f" for {periods}" if given.size else "")
        remedy = "Enter hours for every period in Capacity (0 if closed), or one capacity for all in Resources."
        if given.size:
            setting = control("horizon_start" if lacking[0] else "horizon_length")
            remedy += f" Or plan only the periods with hours: set {setting}."
        findings.error(place or resources.where(resource, "capacity"), f"{message}. {remedy}")
    return _with_exceptions(np.nan_to_num(capacity), np.nan_to_num(usual), exceptions, resources, horizon)


def _shares(names: list[str], horizon: Horizon) -> Floats:
    """Resource x period: the part of the usual working days that is neither past nor a holiday."""
    bounds, shape = horizon.bounds(), (len(names), len(horizon.labels))
    return np.reshape([horizon.calendar.shares(bounds, name) for name in names], shape) if bounds else np.ones(shape)


def _left_of(entries: Entries, names: list[str], horizon: Horizon, findings: Findings) -> Floats:
    """A figure for one period stands, but the days before the plan's start have no hours."""
    dated, calendar, bounds = entries.dated, horizon.calendar, horizon.bounds()
    if not bounds or calendar.start == bounds[0]:
        return levels([entries], len(names), horizon, findings)
    if all(period.unit == "day" for period in dated.periods) and not dated.rhythm():
        is_past = {
            text: str(period.first_day) < str(calendar.start)
            for text, period in zip(dated.texts, dated.periods, strict=True)
        }
        gone = (
            [list(is_past.values())]
            if dated.table.wide
            else [[is_past.get(str(text), False)] for text in dated.table.column("period")]
        )
        return levels([entries._replace(values=entries.values * ~np.array(gone))], len(names), horizon, findings)
    hours = levels([entries], len(names), horizon, findings)
    hours[:, 0] *= [_share(horizon, name, (bounds[0], bounds[1]), (bounds[0], bounds[1])) for name in names]
    findings.assume(dated.table.place, f"Of the hours for {horizon.labels[0]}, those before {calendar.start} are past.")
    return hours


def _with_exceptions(
    given: Floats, usual: Floats, tables: list[Entries], resources: MasterData, horizon: Horizon
) -> Floats:
    """A listed day has its own hours in place of its share of the period's `usual` ones."""
    hours: dict[tuple[int, int, date], float] = {}
    for dated, owners, values in tables:
        days = [parse_period(str(cell)).first_day or date.min for cell in dated.table.column("period")]
        slots = horizon.row_slots(dated, resources.findings).tolist()
        for owner, slot, day, value in zip(owners.tolist(), slots, days, values[:, 0].tolist(), strict=True):
            if owner >= 0 and 0 <= slot < len(horizon.labels) and day >= horizon.calendar.start:
                hours[owner, slot, day] = hours.get((owner, slot, day), 0.0) + value
        resources.findings.assume(dated.table.place, "These are exceptions: all other days keep their usual hours.")
    capacity, names, calendar = given.copy(), list(resources.register.index), horizon.calendar
    for (owner, slot, day), value in hours.items():
        week, is_counted = calendar.week(names[owner]), given[owner, slot] == usual[owner, slot]
        share = (
            1
            if horizon.days == 1
            else working_days(day, day + timedelta(1), week) / spans_worked(horizon, "day", week)[slot]
        )
        share *= is_counted or not calendar.is_off(day, names[owner])
        capacity[owner, slot] += value - share * min(
            usual[owner, slot], given[owner, slot] if horizon.days == 1 else np.inf
        )
    return np.where(capacity == given, given, capacity.clip(0).round(9))


def overtime_limits(resources: MasterData, tables: list[Entries], horizon: Horizon, capacity: Floats) -> Floats:
    """A resource with neither a price for overtime nor a limit is allowed none, and nor is one that is closed."""
    names, findings = list(resources.register.index), resources.findings
    flat = _by_period(resources, "max_overtime", horizon)
    unstated = np.isnan(resources.numbers("overtime_cost")) & np.isnan(flat[:, 0])
    usual = np.nan_to_num(capacity) if horizon.bounds() else np.inf
    flat = np.where(np.isnan(flat), usual, np.where(flat < NO_LIMIT, flat * _shares(names, horizon), np.inf))
    flat[unstated[:, None] | (capacity == 0)] = 0
    limits = levels(tables, len(flat), horizon, findings)
    if (none := unstated & np.isnan(limits).all(1)).any() and not np.isnan(capacity).any():
        whose = some([names[at] for at in np.flatnonzero(none)])
        findings.assume("", f"With no overtime_cost or max_overtime in Resources, no overtime is allowed on {whose}.")
    return np.where(np.isnan(limits), flat, np.where(limits < NO_LIMIT, limits, np.inf))


def _by_period(resources: MasterData, column: str, horizon: Horizon) -> Floats:
    """A flat figure of Resources, which may be for another length of time than a period."""
    hours = np.repeat(resources.numbers(column)[:, None], len(horizon.labels), 1)
    a_week, own = np.nan_to_num(resources.numbers("days_per_week")), span_of(horizon)
    for span, owners in resources.spans(column).items():
        for resource in owners:
            hours[resource] *= spans_worked(horizon, span, float(a_week[resource]))
        title = column.replace("_", " ").capitalize()
        if own and own != span:
            days = f", with {WORKING_DAYS} working days a week" * (not a_week[owners].all())
            resources.findings.assume("", f"{title} per {span} is converted to hours per {own}{days}.")
        elif not own and span != "week":
            remedy = f"If that is wrong, set {control('bucket', 'day|week|month')}."
            resources.findings.warn("", f"{title} per {span} is read as hours per period. {remedy}")
    return hours


def _spread(entries: Entries, names: list[str], horizon: Horizon, findings: Findings) -> Floats | None:
    """Hours for longer periods than the plan's, shared out by working days. None for any other table."""
    dated, bounds, units = entries.dated, horizon.bounds(), {period.unit for period in entries.dated.periods}
    longer = CALENDAR_UNITS[CALENDAR_UNITS.index(horizon.unit) + 1 :] if horizon.unit in CALENDAR_UNITS else ()
    if len(units) != 1 or (unit := units.pop()) not in longer or not bounds:
        return None
    first = index_of(unit, bounds[0])
    labels = [label_of(unit, index) for index in range(first, index_of(unit, bounds[-1]) + 1)]
    coarse = Horizon(labels, unit, first)
    hours, edges = levels([entries], len(names), coarse, findings), coarse.bounds()
    shares = np.array(
        [
            [[_share(horizon, name, whole, part) for part in pairwise(bounds)] for whole in pairwise(edges)]
            for name in names
        ]
    )
    lacking, total = (np.einsum("rw,rwp->rp", each, shares) for each in (np.isnan(hours), np.nan_to_num(hours)))
    findings.assume(dated.table.place, f"Hours per {unit} are shared out among the {horizon.unit}s by working days.")
    return np.where(lacking > 0.999 * shares.sum(1), np.nan, total)


def _share(horizon: Horizon, resource: str, whole: tuple[date, date], part: tuple[date, date]) -> float:
    """Of the working days of the whole, those that the plan has in this part."""
    inside = horizon.calendar.days_left(max(whole[0], part[0]), min(whole[1], part[1]), resource)
    return inside / (horizon.calendar.days(*whole, resource).sum() or 1)


def initial_setups(resources: MasterData, items: Register) -> Ints:
    setups = np.full(len(resources.register), -1)
    for table, indexes in (pair for pair in resources.listed if "initial_setup" in pair[0].columns):
        was_closed, items.closed = items.closed, True
        found = items.look_up(table, "initial_setup", required=False)
        items.closed = was_closed
        known = (indexes >= 0) & (found >= 0)
        setups[indexes[known]] = found[known]
    return setups
