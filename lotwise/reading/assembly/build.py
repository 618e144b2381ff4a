"""From tables to a problem."""

from __future__ import annotations

from typing import Any

import numpy as np

from lotwise.data.account import open_questions
from lotwise.data.declarations import DECLARED, TIMED, TITLES
from lotwise.data.entries import with_entries
from lotwise.data.findings import Findings, InputError, control, quoted, refusal, some
from lotwise.data.limits import ITEM_PERIODS, ITEMS, LARGEST_NUMBER, NO_LIMIT, RESOURCES
from lotwise.data.provenance import provenance_of
from lotwise.data.tables import Table, Tables
from lotwise.data.vocabulary import is_word
from lotwise.reading.assembly.amounts import Entries, levels, lock_fields, receipts_of, warn_of_sums, within
from lotwise.reading.assembly.capacities import capacity_of, initial_setups, overtime_limits
from lotwise.reading.assembly.conversion import converted, units_of, with_item_scrap
from lotwise.reading.assembly.costs import Costs
from lotwise.reading.assembly.current import with_current
from lotwise.reading.assembly.demand import customer_orders, demand_of, with_unnamed
from lotwise.reading.assembly.lots import days_in, has_lead_time, in_whole_pieces, lead_times
from lotwise.reading.assembly.phantoms import without_phantoms
from lotwise.reading.assembly.production_orders import production_orders
from lotwise.reading.assembly.selection import plants_in, questions_in, selected
from lotwise.reading.assembly.stock import (
    expiring_stock,
    of_planned_items,
    opening_stock,
    released_stock,
    without_issued,
)
from lotwise.reading.assembly.structure import Structure, phantom_names
from lotwise.reading.assembly.uncertainty import Uncertainty, only_adds_to_items
from lotwise.reading.checks.cells import Register
from lotwise.reading.checks.details import details_in
from lotwise.reading.checks.doubts import doubts, name_doubts
from lotwise.reading.checks.master_data import MasterData
from lotwise.reading.formats.collector import collector_paused
from lotwise.reading.shop.batches import check_batches
from lotwise.reading.shop.changeovers import ChangeoverList
from lotwise.reading.shop.crews import crew_fields
from lotwise.reading.shop.doubts import check_shop
from lotwise.reading.shop.storage import shelf_lives, store_fields
from lotwise.reading.shop.ways import Ways
from lotwise.reading.time.calendar import is_for_all
from lotwise.reading.time.days import calendar_fields
from lotwise.reading.time.horizon import Horizon
from lotwise.reading.time.timeline import horizon_of
from lotwise.reading.values.names import plain
from solver.first_plans.rough_cut import rough_cut
from solver.model.batches import lot_load
from solver.model.instance import instance_of
from solver.model.problem import Problem, ProblemError

_MAPPING = "SHEET=demand --column HEADING=item"


@collector_paused()
def build_problem(tables: Tables) -> Problem:
    """Raises `InputError` with everything that is wrong. Doubts go into the problem's `warnings`."""
    findings = Findings()
    try:
        return with_entries(_Builder(tables, findings).problem(), tables.entries)
    except InputError as error:
        raise InputError([*findings.errors, *error.findings]) from None
    except ProblemError as error:
        raise refusal("", str(error)) from None


def _require_sane_needs(problem: Problem) -> None:
    needs = (problem.demand.sum(1) + problem.safety_stock).tolist()
    for parent in problem.parents_first:
        for component, quantity in problem.components_of[parent]:
            needs[component] += needs[parent] * quantity
            if needs[component] > LARGEST_NUMBER:
                line = f"{quantity:g} of {quoted(problem.items[component])} in each {quoted(problem.items[parent])}"
                message = f"With {line}, the need comes to more than {LARGEST_NUMBER:,.0f} units, too many to count."
                raise refusal(
                    "BOM", f"{message} Check the quantities of this line and those above it, or use larger units."
                )


class _Builder:
    """First every name is registered and every cell checked, and only then are arrays made."""

    def __init__(self, given: Tables, findings: Findings) -> None:
        self.findings, self.questions = findings, questions_in(given)
        self.wanted = ["plant"] * (len(plants_in(given)) > 1)  # the settings that this data calls for
        chosen = selected(given, findings)
        self.units = units_of(chosen)
        tables = self.tables = with_item_scrap(converted(chosen, self.units, findings), findings)
        lists = [table for table in tables.of("items") if not only_adds_to_items(table)]
        self.items = MasterData(lists, "item", Register("Items", findings))
        self.resources = MasterData(tables.of("resources"), "resource", Register("Resources", findings))
        items, resources = self.items.register, self.resources.register
        self.phantoms = phantom_names(tables)
        self.timed: dict[str, list[Entries]] = {kind: [] for kind in TITLES if kind in TIMED}
        self._enter("demand", items)
        self.structure = Structure(tables.of("bom"), items, self.phantoms, findings)
        self._enter("capacity", resources)
        self.ways = Ways(tables, items, resources, self.phantoms)
        for kind in ("receipts", "production_orders", "locks"):
            self._enter(kind, items)
        self._enter("overtime", resources)
        ITEMS.check(len(items), "Items")
        RESOURCES.check(len(resources), "Resources")
        self.families = (self.items.choices if tables.of("changeovers") else self.items.texts)("family")
        self.changeovers = ChangeoverList(tables.of("changeovers"), items, self.families, self.resources)
        self.stocks = [of_planned_items(table, self.items) for table in tables.of("stock")]
        is_planned = np.array([name not in self.phantoms for name in items.index], bool)
        self.costs = Costs(tables, self.items, self.resources, is_planned, self.ways.prices())
        for table in tables.of("holidays"):
            resources.look_up(
                table.only([at for at, name in enumerate(table.column("resource")) if not is_for_all(name)]),
                "resource",
                required=False,
            )

    def _enter(self, kind: str, register: Register) -> None:
        filled = [table for table in self.tables.of(kind) if table.rows]
        self.timed[kind] = [Entries.of(table, register, self.findings, self.phantoms) for table in filled]

    def problem(self) -> Problem:
        findings, items = self.findings, list(self.items.register.index)
        fields: dict[str, Any] = {name: self.ways.times(name) for name in Problem.arrays_over("resources", "items")}
        fields["setup_cost"] = self.costs.setup(
            fields["setup_time"], (fields["unit_time"] + fields["setup_time"]).any(0)
        )
        fields["initial_stock"] = opening_stock(self.stocks, self.items)
        horizon = self._horizon()
        ITEM_PERIODS.check(len(items) * len(horizon.labels), f"{len(items):,} items × {len(horizon.labels):,} periods")
        fields |= {"items": items, "periods": horizon.labels, "resources": list(self.resources.register.index)}
        fields["expiring"] = expiring_stock(
            self.stocks, self.items.register, fields["initial_stock"], len(horizon.labels)
        )
        self._further, self._holds = (days_in(self.items, name, horizon) for name in ("further_days", "hold_days"))
        fields |= self._item_fields(horizon)
        fields |= self._shop_fields(horizon)
        fields |= self._order_fields(horizon)
        fields |= production_orders(self.timed["production_orders"], fields, self.ways, self._holds, horizon, findings)
        fields["capacity"] = capacity_of(
            self.resources, self.timed["capacity"], horizon, bool(self.ways.routes or self.timed["capacity"])
        )
        is_open = bool(np.isnan(fields["capacity"]).any())
        limits = overtime_limits(self.resources, self.timed["overtime"], horizon, fields["capacity"])
        fields |= {"max_overtime": limits, "overtime_cost": self.costs.overtime(limits)}
        fields |= {"capacity": np.nan_to_num(fields["capacity"])}
        if horizon.is_timed:
            fields |= calendar_fields(horizon, fields["resources"], self.tables.of("capacity"), fields["capacity"])
        fields["step"] *= horizon.is_timed
        fields["initial_setup"] = initial_setups(self.resources, self.items.register)
        uncertainty = Uncertainty(self.items, self.tables)
        fields |= dict.fromkeys(("forecast_error", "fill_rate"), np.zeros(len(items)))  # until the phantoms are gone
        for kind, master in (("items", self.items), ("resources", self.resources)):
            fields |= {
                name: master.array(name)
                for name in Problem.arrays_over(kind)
                if name not in fields and name in DECLARED[kind]
            }
        fields["details"] = details_in(self.tables, self.phantoms, findings)
        if self.tables.hourly_rates:
            rates = zip(fields["resources"], self.costs.rates.tolist(), strict=True)
            fields["details"]["resources.hourly_rate"] = {name: rate for name, rate in rates if rate >= 0}
        findings.raise_errors()
        fields = without_phantoms(fields, self.phantoms, self.structure, findings)
        problem = Problem.build(**fields, changeovers=self.changeovers.records({*fields["items"], *fields["families"]}))
        _require_sane_needs(problem)
        problem = self._with_ample_capacity(problem) if is_open else problem
        problem = uncertainty.applied(without_issued(problem, self.stocks or self.tables.of("items"), findings))
        check_shop(problem, self.changeovers, findings)
        check_batches(problem, self.tables, findings)
        findings.raise_errors()
        return self._with_account(with_current(problem, self.tables, self.ways, horizon, findings), horizon)

    def _horizon(self) -> Horizon:
        try:
            if not self.timed["demand"]:
                raise self._no_demand()
            dated = [entries.dated for each in self.timed.values() for entries in each]
            return horizon_of(self.tables, dated, self.findings)
        except InputError:
            self.costs.holding(None)  # for its errors, which are told with this one
            raise

    def _item_fields(self, horizon: Horizon) -> dict[str, Any]:
        items, tables = self.items, self.tables
        lead = lead_times(items, self._further, self._holds, horizon, tables.lead_times)
        self.wanted += ["timetable"] * bool(horizon.bounds()) + ["lead_times"] * lead.has_rest
        locks = levels(self.timed["locks"], len(items.register), horizon, self.findings)
        fields = {"holding_cost": self.costs.holding(horizon), "backlog_cost": self.costs.backlog(horizon)}
        self.costs.report_defaults()
        fields |= {"lead_time": np.nan_to_num(lead.periods), "lead_days": lead.days}
        fields |= lock_fields(self.timed["locks"], locks, self.ways, horizon)
        is_whole = [tables.timetable == "whole" or is_word(text, "yes") for text in items.texts("whole_lots")]
        fields |= {"hold_days": self._holds * horizon.is_timed, "whole_lots": np.multiply(is_whole, horizon.is_timed)}
        fields["max_lot"] = (largest := items.array("max_lot")) * (largest < NO_LIMIT)
        units = items.texts("unit")
        if tables.whole_pieces:
            found = {plain(str(name)): unit for name, unit in self.units.items()}
            units = [found.get(name, "") for name in items.register.index]
            fields["lot_multiple"] = in_whole_pieces(items, units, locks)
        return {**fields, "descriptions": items.texts("description"), "units": units}

    def _shop_fields(self, horizon: Horizon) -> dict[str, Any]:
        facts = self.ways.facts
        has_own = has_lead_time(facts)
        further, holds = (days[self.ways.items_of_facts] * has_own for days in (self._further, self._holds))
        lead = lead_times(facts, further, holds, horizon, self.tables.lead_times)
        self.wanted += ["lead_times"] * lead.has_rest
        return {
            "families": self.families,
            "shelf_life": shelf_lives(self.items, horizon),
            **self.ways.fields(lead.periods, lead.days, self.costs.further_setup, horizon.is_timed),
            **store_fields(self.tables.of("stores"), self.items),
            **crew_fields(self.resources),
        }

    def _order_fields(self, horizon: Horizon) -> dict[str, Any]:
        timed, items, findings = self.timed, list(self.items.register.index), self.findings
        total, forecast, has_both = demand_of(timed["demand"], items, horizon, self.tables.forecast, findings)
        self.wanted += ["forecast"] * has_both
        self.overdue = {items[at]: float(total[at, 0]) for at in np.flatnonzero(total[:, 0])}
        demand, forecast = within(total, "demand", items, horizon, findings), forecast[:, 1:-1]
        orders = with_unnamed(
            customer_orders(timed["demand"], horizon, findings), demand - forecast, forecast.sum(1) > 0
        )
        is_marked = np.array([is_word(text, "yes") for text in self.items.texts("has_forecast")], bool)
        for kind in ("receipts", "production_orders"):
            warn_of_sums(timed[kind], TITLES[kind], items, findings)
        receipts, purchases = receipts_of(timed["receipts"], self._holds, horizon, findings)
        released = released_stock(self.stocks, self.items.register, self._holds, horizon)
        np.add.at(receipts, (released["item"], released["period"] + 1), released["quantity"])
        return {
            "demand": demand,
            "has_forecast": forecast.any(1) | is_marked,
            "receipts": within(receipts, "receipts", items, horizon, findings),
            "customer_orders": orders,
            "purchase_orders": np.concatenate([purchases, released[released["day"] > 0]]),
        }

    def _with_account(self, problem: Problem, horizon: Horizon) -> Problem:
        """The warnings rank as questions, doubts, and what was left out or assumed."""
        findings, tables = self.findings, self.tables
        late = [*doubts(problem, self.items.has("holding_cost") and not self.costs.stand_ins)]
        late += name_doubts(problem, self.items.register) if not self.items.register.closed else ()
        stocks = iter(self.stocks)
        parts = [next(stocks) if table.kind == "stock" else table for table in tables.parts]
        joined = [f"{table.place}: {join.told}" for table in parts for join in table.joins]
        assumed = list(
            dict.fromkeys((*filter(None, map(_left_out, parts)), *joined, *tables.assumed, *findings.assumed))
        )
        warnings = (*open_questions(self.questions), *tables.notes, *findings.warnings, *late, *assumed)
        provenance = provenance_of(problem)._replace(
            dates=[str(day) for day in horizon.bounds()],
            working_days=[(str(first), str(last)) for first, last in horizon.working_ends()],
            accounts=[table.account() for table in parts],
            overdue=self.overdue,
            questions=self.questions,
            assumptions=assumed,
            stand_ins=self.costs.stand_ins,
            unpriced_overtime=self.costs.unpriced_overtime,
            settings=list(dict.fromkeys(self.wanted + self.costs.wanted)),
        )
        return problem.replace(
            warnings=tuple(dict.fromkeys(warnings)), provenance=provenance._asdict(), in_days=horizon.days == 1
        )

    def _no_demand(self) -> InputError:
        if empty := self.tables.of("demand"):
            remedy = f"To count some, use {control('status', 'WORD=use')}."
            if left_out := _left_out(empty[0]):
                return refusal("", f"{left_out} No demand remains. {remedy}")
            return refusal(empty[0].place, "The demand table has no figures. Enter at least one item's demand.")
        message = "No demand table was found. It needs an item column and a column per period, or item, period and"
        remedy = f"quantity columns. Add one, or point it out under {control('table', _MAPPING)}."
        skipped = f" Skipped: {some(self.tables.skipped)}." if self.tables.skipped else ""
        return refusal("", f"{message} {remedy}{skipped}", "table")

    def _with_ample_capacity(self, problem: Problem) -> Problem:
        """Routings alone say nothing of capacity, so each period gets room for the whole horizon's work."""
        message = f"No capacity is given for {some(problem.resources)}, so it does not limit the plan."
        self.findings.warn("", f"{message} Enter capacity and overtime_cost in Resources.")
        rough = rough_cut(problem)
        rows, count = instance_of(problem), len(problem.items)
        further = rough.lots[rows.product[count:]]
        hours = rough.run_hours + rough.setup_hours
        hours = (
            hours + lot_load(rows, np.pad(further, ((count, 0), (0, 0)))) + rows.setup_time[:, count:] @ (further > 0)
        )
        changing = problem.changeovers["time"].max(initial=0) * rows.uses.sum(1)
        return problem.replace(capacity=np.ceil(hours.sum(1) + changing), max_overtime=np.inf)


def _left_out(table: Table) -> str:
    parts = [str(each) for each in table.left_out if each.is_told]
    return f"{table.place or table.title}: Left out: {some(parts, 6)}." if parts else ""
