"""Lays out the horizon from the demand's periods and the planner's time settings."""

from __future__ import annotations

from collections import Counter
from datetime import date

from lotwise.data.findings import Findings, InputError, control, quoted, refusal, some
from lotwise.data.limits import PERIODS
from lotwise.data.tables import ALL_DEMAND, EXCEPTIONS, FIRM, FORECAST, Tables
from lotwise.reading.time.calendar import Calendar, calendar_of, day_after, span_around
from lotwise.reading.time.horizon import DAYS_IN, Dated, Horizon, natural_order, unique_labels
from lotwise.reading.values.names import plain
from lotwise.reading.values.periods import CALENDAR_UNITS, Period, index_of, label_of, parse_period
from lotwise.reading.values.years import lacks_year, with_years

_LONGEST_GAP = {"day": 731, "week": 105, "month": 24, "quarter": 8, "number": 500}
_LONGEST_DAILY = 21  # days in a capacity list that still ask for daily periods
Entry = tuple[int, Dated, int]  # a period's index in the horizon's unit, and where it stands


def horizon_of(tables: Tables, dated: list[Dated], findings: Findings) -> Horizon:
    horizon, start = _periods(tables, [each for each in dated if each.table.holds != EXCEPTIONS], findings)
    if bounds := horizon.bounds():
        start = start if start and bounds[0] < start < bounds[1] else bounds[0]
        horizon.calendar = calendar_of(tables, start, bounds[-1], findings)
        horizon.is_timed = tables.timetable != "none"
    elif tables.country or any(table.rows for table in tables.of("holidays")):
        findings.warn(
            "", "The periods have no dates, so holidays have no effect. Name them like 2027-W05 or 2027-01-31."
        )
    return horizon


def _periods(tables: Tables, dated: list[Dated], findings: Findings) -> tuple[Horizon, date | None]:
    """And the day on which the plan starts, where one is known."""
    demand = [each for each in dated if each.table.kind == "demand"]
    units = Counter(period.unit for each in demand for period in each.periods if period.unit != "past")
    if not units and not tables.horizon_start:
        raise refusal(demand[0].table.place, "The demand has no periods. Give each figure a period or a date.")
    start = parse_period(tables.horizon_start) if tables.horizon_start else None
    if _is_listed(demand, units, tables.bucket):
        return _listed(tables, demand, findings), start and start.first_day
    has_years = _give_years(dated, start)
    unit = _unit(tables, dated, start, findings)
    entries = [entry for each in demand for entry in _entries(each, unit)]
    if not start and has_years and unit != "number" and entries:
        start = Period("day", 0, _today(tables, dated, entries, unit, findings))
    first, length = _span(tables, dated, entries, unit, start, findings)
    labels = _labels(dated, unit, first, length, has_years, findings)
    return Horizon(
        labels, unit, first, DAYS_IN.get(unit) or DAYS_IN.get(tables.bucket or ""), has_years
    ), start and start.first_day


def _is_listed(demand: list[Dated], units: Counter[str], bucket: str | None) -> bool:
    """Whether the periods follow no one calendar, so that they are taken as they stand."""
    for each in (each for each in demand if each.table.wide):
        own = {period.unit for period in each.periods} - {"past"}
        if "label" in own or (len(own) > 1 and (not bucket or "number" in own)):
            return True
        if own == {"day"} and not bucket and not each.rhythm() and len(demand) == 1:
            return True
    only_faults = all(
        plain(text)[:1].isdigit() or text[:1] == "#" or text[-1:] == "?" for each in demand for text in each.texts
    )
    return 2 * units["label"] > units.total() and not only_faults


def _listed(tables: Tables, demand: list[Dated], findings: Findings) -> Horizon:
    texts = {
        plain(text): period
        for each in demand
        for text, period in zip(each.texts, each.periods, strict=True)
        if period.unit != "past"
    }
    labels = list(texts)
    days = sorted((period.first_day, text) for text, period in texts.items() if period.first_day)
    if len(days) == len(labels):
        labels = [text for _, text in days]
    elif not any(each.table.wide for each in demand):
        grids = [[plain(text) for text in table.columns[1:]] for table in tables.of("capacity") if table.wide]
        ordered = next((grid for grid in grids if set(grid) >= set(labels)), None) or natural_order(labels)
        if ordered is None:
            findings.warn("", f"The periods are taken in the order in which they first appear: {some(labels, 8)}.")
        labels = ordered or labels
    if len({period.unit for period in texts.values()} - {"label"}) > 1:
        findings.warn(
            "", "The periods differ in length, yet holding cost, lead time and flat capacity count per period."
        )
    starts = [day for day, _ in days] if len(days) == len(labels) else []
    if starts:
        last = starts[-1].toordinal() + DAYS_IN[texts[labels[-1]].unit]
        starts.append(date.fromordinal(min(last, date.max.toordinal())))
    whole = Horizon(labels, "label", starts=starts)
    first = max(0, _start_slot(whole, tables.horizon_start)) if tables.horizon_start else 0
    end = first + (tables.horizon_length or len(labels) - first)
    if end > len(labels) or first >= end:
        message = f"The demand has only the periods {some(labels)}. Change {control('horizon_length')} or the start."
        raise refusal("", message, "horizon_length")
    PERIODS.check(end - first, demand[0].table.place)
    outside = {label.casefold(): at - first for at, label in enumerate(labels) if not first <= at < end}
    is_daily = bool(starts) and all(
        (after - before).days <= 4 for before, after in zip(starts, starts[1:], strict=False)
    )
    length = DAYS_IN.get(tables.bucket or "") or (1 if is_daily and len(labels) > 1 else None)
    return Horizon(labels[first:end], "label", days=length, starts=starts[first : end + 1], outside=outside)


def _start_slot(whole: Horizon, start: str) -> int:
    slot = whole.slot_of(start)
    if slot is None:
        example = f"Use a period like {quoted(whole.labels[0])} in {control('horizon_start')}."
        raise refusal("", f"The horizon cannot start at {quoted(start)}. {example}", "horizon_start")
    return slot


def _give_years(dated: list[Dated], start: Period | None) -> bool:
    """Dates the demand's weeks and months from any date at hand. Returns whether there was one."""
    days = (period.first_day for each in dated for period in each.periods if period.first_day)
    anchor = (start and start.first_day) or next(days, None)
    has_53 = any(period == Period("week", 53) for each in dated for period in each.periods)
    years = range(anchor.year - 1, anchor.year + 2) if anchor else (2026, 2025) if has_53 else (2027,)

    def misfit(days: list[date]) -> int:
        return min((abs((day - anchor).days) for day in days), default=0) if anchor else 0

    for each in dated:
        if each.table.kind == "demand":
            each.periods = with_years(each.periods, each.table.wide, years, misfit)
    return anchor is not None


def _unit(tables: Tables, dated: list[Dated], start: Period | None, findings: Findings) -> str:
    def longest(among: list[Dated]) -> str | None:
        units = {period.unit for each in among for period in each.periods}
        units |= {each.rhythm() or "day" for each in among if each.table.wide and "day" in units}
        return next((unit for unit in CALENDAR_UNITS[::-1] if unit in units), None)

    demand = [each for each in dated if each.table.kind == "demand"]
    if longest(firm := [_without_forecast(each) for each in demand]) in ("day", "week") and longest(demand) in (
        "month",
        "quarter",
    ):
        demand = [each for each in firm if each.periods]  # the forecast is spread over them
    unit = longest(demand) or (
        start.unit if start and start.first_day and not any(each.periods for each in demand) else None
    )
    if unit is None or tables.bucket or unit != "day":
        return "number" if unit is None else tables.bucket or unit
    calendars = [each for each in dated if each.table.kind == "capacity"]
    unit = longest(calendars)
    if unit and (unit != "day" or any(map(_is_daily_plan, (*calendars, *demand)))):
        return unit
    unit = (calendars or demand)[0].rhythm() or "week"
    findings.assume("", f"Dates are grouped by {unit}. For other periods, set {control('bucket', 'day|week|month')}.")
    return unit


def _without_forecast(dated: Dated) -> Dated:
    table = dated.table
    if table.has("measure") and not table.wide:
        return Dated.of(table.only([at for at, cell in enumerate(table.column("measure")) if cell != FORECAST]))
    return Dated(table, [], []) if dated.is_forecast else dated


def _is_daily_plan(dated: Dated) -> bool:
    """A column per day, or hours for a few days. A shift calendar has a row per day however the plant plans."""
    days = [period.first_day for period in dated.periods if period.first_day]
    if dated.table.wide or dated.table.kind != "capacity" or not days:
        return dated.table.wide and not dated.rhythm()
    return not dated.rhythm() and "quantity" not in dated.table.per and (max(days) - min(days)).days < _LONGEST_DAILY


def _entries(dated: Dated, unit: str) -> list[Entry]:
    if unit == "number":
        return [(period.number, dated, at) for at, period in enumerate(dated.periods) if period.unit == unit]
    return [(index_of(unit, day), dated, at) for at in range(len(dated.periods)) for day in _ends(dated, at, unit)]


def _ends(dated: Dated, at: int, unit: str) -> list[date]:
    """A period's first day. Of a forecast for a longer one than the plan's, its first and last working day."""
    period = dated.periods[at]
    own = dated.units[at] if dated.is_forecast or dated.table.has("measure") else unit
    if period.first_day and CALENDAR_UNITS.index(own) > CALENDAR_UNITS.index(unit):
        return list(Calendar().ends(*span_around(own, period.first_day)))
    return [period.first_day] if period.first_day else []


def _today(tables: Tables, dated: list[Dated], entries: list[Entry], unit: str, findings: Findings) -> date:
    """The latest of the clock, the stock list's date and the capacity table's first period.

    The first period of demand takes the clock's place where demand is only a grid, or lies wholly in the past.
    """
    indexes = [index for index, _, _ in entries]
    first, last = (parse_period(label_of(unit, index)).first_day or date.min for index in (min(indexes), max(indexes)))
    clock = date.fromisoformat(tables.read_on) if tables.read_on else date.max
    demand = {each for _, each, _ in entries}
    is_live = clock < day_after(unit, last) and any(map(_lists_orders, demand))
    days = {"today": clock} if is_live and not any(each.table.holds == ALL_DEMAND for each in demand) else {"": first}
    snapshots = (
        parse_period(str(cell)).first_day for table in tables.of("stock") for cell in set(table.column("as_of"))
    )
    days["the stock list's date"] = max(filter(None, snapshots), default=date.min)
    has_usual = any(
        any(table.column("capacity")) for table in tables.of("resources")
    )  # then it lists only what differs
    calendars = (_near(each, min(indexes), unit) for each in dated if each.table.kind == "capacity" and not has_usual)
    opening = min(
        (period.first_day for each in calendars for period in each.periods if period.first_day), default=date.min
    )
    days["the first period of the capacity table"] = opening
    if reason := max(days, key=days.__getitem__):
        message = f"The plan starts on {days[reason]}, which is {reason}."
        findings.assume("", f"{message} For another day, set {control('horizon_start')}.")
    return days[reason]


def _lists_orders(dated: Dated) -> bool:
    """A list of periods, or of dates at even steps, is just a grid that runs down."""
    table = dated.table
    if table.wide or dated.is_forecast:
        return False
    has_days = any(period.unit == "day" for period in dated.periods) and not dated.rhythm()
    is_by_period = any(role.heading == "period" for role in table.roles)
    return table.holds == FIRM or table.has("customer") or (has_days and not is_by_period)


def _span(
    tables: Tables, dated: list[Dated], entries: list[Entry], unit: str, start: Period | None, findings: Findings
) -> tuple[int, int]:
    """The first period's index, and the number of periods."""
    indexes = sorted({index for index, _, _ in entries})
    if not indexes and not (start and (start.first_day or unit == start.unit)):
        Horizon(["1"], "number", 1).slots(next(each for each in dated if each.texts), findings)
        raise InputError(findings.errors or refusal("", "The demand has no periods. Give each figure one.").findings)
    if not tables.horizon_start and not any(each.table.wide for _, each, _ in entries):
        # A list cannot show its empty periods, but a capacity table can.
        grids = [each for each in dated if each.table.kind == "capacity" and each.table.wide]
        grid = [index for each in grids for index, _, _ in _entries(_near(each, indexes[0], unit), unit)]
        counts_from_1 = unit == "number" and not grid and 1 < indexes[0] <= _LONGEST_GAP[unit]
        if grid and min(grid) <= indexes[-1] and max(grid) >= indexes[0]:
            indexes = sorted({*indexes, *grid})
        indexes = [1] * counts_from_1 + indexes
    if start:
        if not tables.horizon_start:
            _refuse_outliers(tables, entries, indexes, unit)
        near = Horizon([label_of(unit, indexes[0] if indexes else 0)], unit, indexes[0] if indexes else 0)
        if unit != "number" and start.first_day:
            first = index_of(unit, start.first_day)
        else:
            first = near.first + _start_slot(near, tables.horizon_start or "")
        indexes = [first, *(index for index in indexes if index > first)]
    _refuse_outliers(tables, entries, indexes, unit)
    length = tables.horizon_length or indexes[-1] - indexes[0] + 1
    if length > PERIODS.most:
        span = f"From {label_of(unit, indexes[0])} to {label_of(unit, indexes[-1])} are {length:,} periods"
        remedy = f"Set {control('bucket', 'week|month')} or {control('horizon_length', 'N')}."
        raise refusal("", f"{span}; the limit is {PERIODS.most:,}. {remedy}", "horizon_length")
    return indexes[0], length


def _near(dated: Dated, index: int, unit: str) -> Dated:
    if unit == "number":
        return dated
    return Dated(dated.table, dated.texts, Horizon([""], unit, index).with_years(dated.periods, wide=True))


def _refuse_outliers(tables: Tables, entries: list[Entry], indexes: list[int], unit: str) -> None:
    """A period that lies years from the rest is a typing error more often than a plan."""
    findings = Findings()
    for before, after in zip(indexes, indexes[1:], strict=False):
        if after - before > _LONGEST_GAP[unit]:
            early, late = (
                [each for each in entries if each[0] <= before],
                [each for each in entries if each[0] >= after],
            )
            is_late = len(late) <= len(early) or not early or bool(tables.horizon_start)
            setting = "horizon_length" if is_late else "horizon_start"
            for _, dated, at in [] if is_late and tables.horizon_length else late if is_late else early:
                rest = f"after {label_of(unit, before)}" if is_late else f"before {label_of(unit, after)}"
                message = f"{quoted(dated.texts[at])} lies far {rest}, the nearest other period."
                findings.error(dated.where(at), f"{message} Correct it, or set {control(setting)}.", setting)
    findings.raise_errors()


def _labels(dated: list[Dated], unit: str, first: int, length: int, has_years: bool, findings: Findings) -> list[str]:
    """The planner's own label for each period that has one."""
    own: dict[int, str] = {}
    wide: set[int] = set()
    for each in (each for each in dated if each.table.kind == "demand"):
        is_grid = each.table.wide and each.rhythm() == unit
        for index, _, at in _entries(each, unit):
            is_spread = each.is_forecast and each.units[at] != unit
            wide |= {index} if each.table.wide and not is_spread else set()
            if each.periods[at].unit == unit or is_grid:
                own.setdefault(index, each.texts[at])
    shows_years = has_years and not any(lacks_year(parse_period(text)) for text in own.values())
    labels = [own.get(index) or label_of(unit, index, shows_years) for index in range(first, first + length)]
    gaps = [
        labels[at - first]
        for at in range(first, first + length)
        if wide and min(wide) < at < max(wide) and at not in wide
    ]
    if gaps and unit != "day":
        findings.warn("", f"The demand table leaves out {some(gaps)}. These periods are kept, with no demand.")
    return unique_labels(labels)
