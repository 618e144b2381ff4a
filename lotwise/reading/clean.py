"""A problem as the tables of the clean workbook, spelled so that reading returns it unchanged."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from lotwise.data.declarations import COLUMNS, DECLARED
from lotwise.data.details import TEXT_FIELDS, detail_columns, detail_key, details_of, naming_columns
from lotwise.data.findings import Findings, InputError
from lotwise.data.limits import NO_LIMIT
from lotwise.data.provenance import provenance_of, stand_ins
from lotwise.data.settings import Settings
from lotwise.data.tables import ALL_DEMAND, BY_PERIOD, FIRM, Cell, Table, Tables
from lotwise.reading.assembly.build import build_problem
from lotwise.reading.formats.grid import Grid, Raw
from lotwise.reading.layouts.sheets import Sheet
from lotwise.reading.time.spelling import dates_of, irregular_days, lead_columns
from lotwise.reading.upload import interpret
from lotwise.reading.values.names import literal, plain, protected
from lotwise.reading.values.periods import parse_period
from lotwise.reading.values.units import is_piece
from solver.model.instance import due_with_lots, instance_of
from solver.model.problem import Floats, Ints, Problem
from solver.model.purchases import receipt_lines
from solver.model.records import PROTECTED, ROUTING, SPECIAL_LINE, WAY, WAY_LOT, Records, records
from solver.model.ways import way_names


def clean_tables(problem: Problem) -> Tables:
    periods = period_labels(problem)
    items, resources = ([protected(name) for name in names] for names in (problem.items, problem.resources))
    wanted = np.flatnonzero(problem.demand.any(1)).tolist() or [0]
    varies = _irregular_limits(problem)
    row, resource = _operations(problem)
    rows, made = instance_of(problem), [way_names(problem)[at] for at in row]
    times = {name: getattr(rows, name)[resource, row] for name in ROUTING}
    times |= {name: np.where(times[name] > 0, times[name], np.nan) for name in ("batch_time", "batch_size")}
    routing = {"alternative": [_text(name) for _, name in made], **times}
    parts = [
        _wide("demand", items, periods, problem.demand, wanted),
        _bom(problem, items, periods),
        _master("items", problem, items, **_item_columns(problem)),
        _master("routing", problem, [items[item] for item, _ in made], _named(resources, resource), **routing),
        _master("resources", problem, resources, **_resource_columns(problem, items, varies)),
        _wide("capacity", resources, periods, problem.capacity, range(len(resources))),
        _orders("receipts", problem, receipt_lines(problem), items, periods),
        _orders("production_orders", problem, problem.production_orders, items, periods, _ways_ordered(problem)),
    ]
    parts[0] = dataclasses.replace(parts[0], holds=ALL_DEMAND)
    rare = [
        dataclasses.replace(_orders("demand", problem, problem.customer_orders, items, periods), holds=FIRM),
        _stock(problem, items, periods),
        _wide("overtime", resources, periods, problem.max_overtime.clip(max=NO_LIMIT), varies),
        _locks(problem),
        current_table(problem, np.nan_to_num(problem.current_lots), _current_ids(problem), problem.current_ways),
        _alternatives(problem, items, list(dict.fromkeys(made))),
        _changeovers(problem.changeovers),
        _listed("stores", {"store": map(protected, problem.stores), "capacity": problem.store_capacity}),
        _suppliers(problem, items),
        _listed("holidays", irregular_days(problem, resources)),
    ]
    return Tables((*parts, *(table for table in rare if table.rows)))


def period_labels(problem: Problem) -> list[str]:
    return list(problem.periods if _read_back(problem.periods) else map(literal, problem.periods))


def current_table(problem: Problem, lots: Floats, ids: Mapping[tuple[int, int, str], str], ways: Records) -> Table:
    """These lots as the current plan, with what tells them from orders that are already open.

    `ways` says how they are made and in which order, like `Problem.current_ways`. `ids` are by item, period and
    alternative.
    """
    is_listed, empty = lots > 0, ways[(ways["quantity"] == 0) & (ways["period"] < lots.shape[1])]
    is_listed[empty["item"], empty["period"]] = True
    listed = _lots(np.where(is_listed, lots, np.nan), ways)
    columns, row_of = _lot_columns(problem, listed), {way: row for row, way in enumerate(way_names(problem))}
    rows = np.array([row_of.get(way, way[0]) for way in listed[["item", "alternative"]].tolist()], np.int64)
    columns["order"] = [_text(ids.get(lot, "")) for lot in listed[["item", "period", "alternative"]].tolist()]
    columns["already_ordered"] = due_with_lots(problem)[rows, listed["period"]]
    return _listed("current", columns)


def _current_ids(problem: Problem) -> dict[tuple[int, int, str], str]:
    """The provenance lists the IDs of an item and period in the order of its lots."""
    names: dict[tuple[int, int], list[str]] = {}
    for item, period, _, name in problem.current_ways[problem.current_ways["quantity"] > 0].tolist():
        names.setdefault((item, period), []).append(name)
    return {
        (item, period, (names.get((item, period)) or [""]).pop(0)): name
        for item, period, name in provenance_of(problem).lot_ids or ()
    }


def _irregular_limits(problem: Problem) -> list[int]:
    """The resources whose overtime limits would not follow from one cell."""
    limits, units = problem.max_overtime, [parse_period(label) for label in problem.periods]
    is_dated, is_daily = any(each.first_day for each in units), any(each.unit == "day" for each in units)
    follows = (limits == limits[:, :1]) & ((limits == 0) | ((problem.capacity > 0) & (not is_daily)))
    if problem.days:  # a day off would take its share of the one figure
        follows &= (limits == 0) | (problem.shifts == (np.arange(len(problem.days)) % 7 < 5)).all(1)[:, None]
    return np.flatnonzero(~(follows & (np.isfinite(limits) | (not is_dated))).all(1)).tolist()


def _bom(problem: Problem, items: list[str], periods: list[str]) -> Table:
    parent, component, quantity = problem.bom_arrays
    lines = records(SPECIAL_LINE, parent=parent, component=component, quantity=quantity)
    lines = np.concatenate([lines, problem.special_lines[problem.special_lines["first"] < len(periods)]])
    columns: dict[str, Iterable[Any]] = {
        name: map(_SPELLINGS["started"], lines[name]) for name in ("fixed", "by_product")
    }
    columns["valid_from"] = [periods[at] if at > 0 else None for at in lines["first"].tolist()]
    columns["valid_to"] = [periods[at] if at < len(periods) - 1 else None for at in lines["last"].tolist()]
    names = _named(items, lines["parent"]), _named(items, lines["component"])
    return dataclasses.replace(_master("bom", problem, *names, quantity=lines["quantity"], **columns), holds=BY_PERIOD)


def _stock(problem: Problem, items: list[str], periods: list[str]) -> Table:
    """Only where some expires, or to give the day on which the plan starts."""
    lasting = (problem.initial_stock - problem.expiring.sum(1)) * bool(problem.expiring.any() or problem.today)
    parts = np.column_stack([problem.expiring, np.where(lasting > 1e-12 * problem.initial_stock, lasting, 0)])
    item, last = np.nonzero(parts) if parts.any() or not problem.today else (np.array([0]), np.array([-1]))
    columns: dict[str, Iterable[Any]] = {
        "item": _named(items, item),
        "quantity": parts[item, last],
        "expiry": [[*periods, None][at] for at in last],
        "as_of": [problem.days[problem.today] if problem.today else None] * len(item),
    }
    return dataclasses.replace(_listed("stock", columns), holds=BY_PERIOD)


def _suppliers(problem: Problem, items: list[str]) -> Table:
    ways = problem.ways[problem.ways["is_supplier"]]
    columns: dict[str, Iterable[Any]] = {
        "item": _named(items, ways["item"]),
        "supplier": map(_text, ways["alternative"].tolist()),
    }
    figures = {name: np.where(ways[name] < 0, np.nan, ways[name]) for name in COLUMNS["suppliers"][2:]}
    return _listed("suppliers", figures | columns | lead_columns(problem, ways))


def _locks(problem: Problem) -> Table:
    whole, ways = _lots(problem.locked_lots, problem.locked_ways), problem.locked_ways
    alone = ways[np.isnan(problem.locked_lots[ways["item"], ways["period"]])]
    flags = [None] * len(whole) + ["yes"] * len(alone)
    return _listed("locks", _lot_columns(problem, np.concatenate([whole, alone])) | {"others_free": flags})


def _lots(totals: Floats, ways: Records) -> Records:
    """A lot for each figure in `totals`, shared out among the `ways` that are named for it."""
    ways = ways[ways["period"] < totals.shape[1]]
    ways = ways[~np.isnan(totals[ways["item"], ways["period"]])]
    cells, named, is_left = (ways["item"], ways["period"]), np.zeros(totals.shape), ~np.isnan(totals)
    np.add.at(named, cells, ways["quantity"])
    is_left[cells] = (named[cells] == 0) & (totals[cells] > 0)
    ways["quantity"] *= np.where(np.isclose(totals, named), 1, totals / np.where(named > 0, named, 1))[cells]
    item, period = np.nonzero(is_left)
    return np.concatenate([ways, records(WAY_LOT, item=item, period=period, quantity=totals[is_left])])


def _lot_columns(problem: Problem, lots: Records) -> dict[str, Iterable[Any]]:
    return {
        "item": [protected(problem.items[at]) for at in lots["item"]],
        "period": _named(period_labels(problem), lots["period"]) if len(lots) else [],
        "quantity": lots["quantity"],
        "alternative": map(_text, lots["alternative"].tolist()),
    }


def _operations(problem: Problem) -> tuple[Ints, Ints]:
    """The row of the instance and the resource of each row of Routing. The items' ways keep their order."""
    row, resource = np.nonzero(instance_of(problem).uses.T)
    places = {way: at for at, way in enumerate(problem.ways[["item", "alternative"]].tolist())}
    ranks = [places.get(way_names(problem)[at], len(places)) for at in row]
    order = np.lexsort((instance_of(problem).step[resource, row], row, np.array(ranks)))
    return row[order], resource[order]


def _alternatives(problem: Problem, items: list[str], routed: list[tuple[int, str]]) -> Table:
    """A priority is only written where Routing and Suppliers do not give the order, and a supplier only then."""
    ways, is_routed = problem.ways, set(routed)
    ranks = [
        0 if way in is_routed else 1 + flag
        for way, flag in zip(ways[["item", "alternative"]].tolist(), ways["is_supplier"].tolist(), strict=True)
    ]
    is_ranked = ranks != sorted(ranks) or any(
        rank and not name for rank, name in zip(ranks, ways["alternative"], strict=True)
    )
    lowest = np.full(len(items), np.inf)
    np.minimum.at(lowest, ways["item"][ways["price"] >= 0], ways["price"][ways["price"] >= 0])
    follows = np.isclose(ways["extra_cost"], (ways["price"] - lowest[ways["item"]]).clip(0))
    ways = ways[is_ranked | ~(ways["is_supplier"] & follows & (ways["min_after_setup"] == 0) & (ways["max_lot"] < 0))]
    names = ways[["item", "alternative"]].tolist()
    columns: dict[str, Iterable[Any]] = {
        name: [None if value == usual else value for value in ways[name].tolist()]
        for name, (_, usual) in WAY.items()
        if name in COLUMNS["alternatives"]
    }
    columns |= {"item": _named(items, ways["item"]), "alternative": [_text(name) for _, name in names]}
    columns["extra_cost"] = [
        cost or (None if way in is_routed else 0) for cost, way in zip(ways["extra_cost"], names, strict=True)
    ]
    columns |= lead_columns(problem, ways)
    return _listed("alternatives", columns | ({"priority": range(1, len(ways) + 1)} if is_ranked else {}))


def _changeovers(rows: Records) -> Table:
    names = {"resource": "resource", "from": "before", "to": "after"}
    columns: dict[str, Iterable[Any]] = {column: map(_text, rows[name].tolist()) for column, name in names.items()}
    figures = {"time": np.where(rows["time"] < 0, np.nan, rows["time"]), "cost": rows["cost"]}
    return _listed("changeovers", columns | figures)


def _ways_ordered(problem: Problem) -> list[str]:
    """The alternative of each production order, where one is named for its item and period."""
    named = set(problem.ordered_ways[["item", "period"]].tolist())
    cells = problem.production_orders[["item", "period"]].tolist()
    names = np.append(problem.ways["alternative"], "")[problem.ways_of_orders()].tolist()
    return [name if cell in named else "" for cell, name in zip(cells, names, strict=True)]


def _read_back(periods: Sequence[str]) -> bool:
    """Whether these labels, as headings and in a list, are read as just these periods."""
    amounts = [float(100 + 3 * at) for at in range(len(periods))]
    listed: list[list[Raw]] = [["A", label, amount] for label, amount in zip(periods, amounts, strict=True)]
    grids: dict[str, list[list[Raw]]] = {
        "Demand": [["item", *periods], ["A", *amounts]],
        "Receipts": [["item", "period", "quantity"], *listed],
    }
    sheets = [Sheet("", name, Grid(rows, list(range(1, len(rows) + 1))), alone=False) for name, rows in grids.items()]
    upload = interpret(sheets, Settings(), Findings())
    try:
        problem = build_problem(upload.tables)
    except InputError:
        return False
    is_same = problem.periods == tuple(periods) and problem.demand.tolist() == problem.receipts.tolist() == [amounts]
    return (
        is_same and not upload.errors and not upload.tables.notes and all(protected(text) == text for text in periods)
    )


def _cell(value: Cell) -> Cell:
    if value is None or isinstance(value, str):
        return value
    return float(value) if math.isfinite(value) else None


def _named(names: Sequence[str], positions: Ints) -> list[str]:
    return [names[at] for at in positions]


def _listed(kind: str, columns: Mapping[str, Iterable[Any]]) -> Table:
    """Every declared column, empty where it is not among those given, and any aid that is given.

    A rare column is left out where it is empty.
    """
    cells = {name: [_cell(value) for value in column] for name, column in columns.items()}
    blank = [None] * len(cells[COLUMNS[kind][0]])
    filled = {name for name, column in cells.items() if column.count(None) < len(column)}
    names = [
        name for name in dict.fromkeys((*COLUMNS[kind], *cells)) if name in filled or not DECLARED[kind][name].rare
    ]
    return Table(kind, names, [list(row) for row in zip(*(cells.get(name, blank) for name in names), strict=True)])


def _orders(
    kind: str, problem: Problem, orders: Records, items: list[str], periods: list[str], ways: Sequence[str] = ()
) -> Table:
    columns: dict[str, Iterable[Any]] = {"alternative": map(_text, ways)} if ways else {}
    for name in orders.dtype.names or ():
        if name == "item":
            columns[name] = _named(items, orders[name])
        elif name in ("period", "start"):
            labels = _named([*periods, "Later"], orders[name].clip(0, len(periods)))
            columns[name] = [day or label for day, label in zip(dates_of(problem, orders, name), labels, strict=True)]
        elif name not in ("day", "start_day"):
            columns[name] = [_SPELLINGS.get(name, _text)(value) for value in orders[name].tolist()]
    return _listed(kind, columns)


def _text(text: str) -> Cell:
    return protected(text) if text else None


_SPELLINGS: dict[str, Callable[[Any], Cell]] = {
    "quantity": float,
    "unissued": lambda units: float(units) or None,
    "started": lambda started: "yes" if started else None,
    "priority": lambda rank: "protected" if rank <= PROTECTED else f"{rank:g}" if math.isfinite(rank) else None,
}


def _master(kind: str, problem: Problem, *names: list[str], **columns: Iterable[Any]) -> Table:
    """A table with a row per name or pair of names, and the problem's details on them."""
    keys = [detail_key([plain(name) for name in owner]) for owner in zip(*names, strict=True)]
    for column in detail_columns(kind):
        cells = map(details_of(problem, kind, column).get, keys)
        columns[column] = [protected(cell, is_name=False) if isinstance(cell, str) else cell for cell in cells]
    return _listed(kind, dict(zip(naming_columns(kind), names, strict=True)) | columns)


def _wide(kind: str, names: Sequence[str], periods: list[str], values: Floats, shown: Iterable[int]) -> Table:
    rows: list[list[Cell]] = [[names[row], *map(_cell, values[row].tolist())] for row in shown]
    return Table(kind, [COLUMNS[kind][0], *periods], rows, wide=True)


def _figures(problem: Problem, kind: str) -> dict[str, Iterable[Any]]:
    """The problem's fields by item or by resource. None is an empty cell, unless that would call for a stand-in."""
    columns: dict[str, Iterable[Any]] = {}
    for name in (name for name in Problem.arrays_over(kind) if name in DECLARED[kind]):
        none = Problem.arrays()[name].empty if DECLARED[kind][name].default is None else None
        columns[name] = [None if value == none else value for value in getattr(problem, name).tolist()]
    return columns


def _item_columns(problem: Problem) -> dict[str, Iterable[Any]]:
    columns = _figures(problem, "items")
    for column, field in TEXT_FIELDS.items():
        columns[column] = [protected(text, is_name=False) if text else None for text in getattr(problem, field)]
    columns |= lead_columns(problem)
    columns["family"] = map(_text, problem.families or [""] * len(problem.items))
    columns["store"] = [protected(problem.stores[at]) if at >= 0 else None for at in problem.store]
    if problem.reaction_time:
        columns["reaction_time"] = [problem.reaction_time] * len(problem.items)
    pairs = zip(problem.units, problem.lot_multiple.tolist(), strict=True)
    flags = {"fractions": [bool(unit) and is_piece(unit) and not multiple for unit, multiple in pairs]}
    flags["has_forecast"] = [bool(flag) for flag in columns.pop("has_forecast")]
    flags["whole_lots"] = [bool(flag) for flag in columns.pop("whole_lots")]
    flags["stand_in_costs"] = [bool(stand_ins(problem))] * len(problem.items)
    return columns | {name: ["yes" if flag else None for flag in each] for name, each in flags.items() if any(each)}


def _resource_columns(problem: Problem, items: list[str], varies: list[int]) -> dict[str, Iterable[Any]]:
    limits = problem.max_overtime[:, 0].copy()
    limits[varies] = np.inf
    setups = [items[item] if item >= 0 else None for item in problem.initial_setup]
    own: dict[str, Any] = {"overtime_cost": problem.overtime_cost, "max_overtime": limits, "initial_setup": setups}
    own["holds_setup"] = [None if holds else "no" for holds in problem.holds_setup]
    own["setup_crew"] = [protected(problem.resources[at]) if at >= 0 else None for at in problem.setup_crew]
    return _figures(problem, "resources") | own
