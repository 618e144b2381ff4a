"""Setup, holding and overtime costs: as given, else from prices and rates, else stand-ins."""

import numpy as np

from lotwise.data.declarations import DECLARED
from lotwise.data.findings import control, quoted, some
from lotwise.data.tables import Tables
from lotwise.data.vocabulary import is_word
from lotwise.reading.checks.master_data import MasterData
from lotwise.reading.time.horizon import Horizon
from lotwise.reading.time.spans import PER_YEAR, span_of
from lotwise.text.formatting import number
from solver.model.problem import Bools, Floats

CARRYING_RATE = 20.0  # percent a year: the middle of what plants use
OVERTIME_PREMIUM = 1.5
OVERTIME_COST = 100.0
_DEFAULTS = {name: float(column.default) for name, column in DECLARED["items"].items() if column.default}


class Costs:
    """`stand_ins` gathers a phrase for each figure that is ours and not the planner's, and `wanted` the settings that
    would have an effect."""

    def __init__(
        self, tables: Tables, items: MasterData, resources: MasterData, planned: Bools, prices: Floats
    ) -> None:
        """`prices` are the suppliers', which stand in for a unit cost."""
        self.tables, self.items, self.resources, self.findings = tables, items, resources, items.findings
        self.planned, self._prices = planned, prices
        self.names = np.array(list(items.register.index), object)
        self.wanted: list[str] = []
        self.unpriced_overtime: list[str] = []
        self._by_the_hour = np.zeros(len(planned), bool)
        self._defaulted: list[tuple[str, str]] = []
        marked = any(is_word(text, "yes") for text in items.texts("stand_in_costs") if text)
        self.stand_ins = ["the costs in Items"] * marked
        if marked:
            self.findings.assume(
                "", "The costs in Items are marked as stand-ins. Once they are real, delete that column."
            )
        given = tables.hourly_rates
        if unknown := [quoted(name) for name in given if name and name not in resources.register.index]:
            self.findings.warn("", f"No resource is called {some(unknown)}, so its hourly rate is not used.")
        own = zip(resources.register.index, resources.numbers("hourly_rate").tolist(), strict=True)
        self.rates = np.array(
            [given.get(name, given.get("", np.nan) if np.isnan(rate) else rate) for name, rate in own]
        )

    def holding(self, horizon: Horizon | None) -> Floats:
        costs, prices = self._per_period("holding_cost", horizon), self.items.numbers("unit_cost")
        prices = np.where(prices > 0, prices, self._prices)
        derived = np.isnan(costs) & (prices > 0) & self.planned
        if derived.any():
            rate, span = self.tables.carrying_rate, horizon and span_of(horizon)
            self.wanted.append("carrying_rate")
            said = f"a carrying rate of {number(CARRYING_RATE if rate is None else rate)} % a year"
            self.stand_ins += [said] * (rate is None)
            costs = np.where(
                derived, prices * (CARRYING_RATE if rate is None else rate) / 100 / PER_YEAR[span or "week"], costs
            )
            remedy = f" Set your own as {control('carrying_rate', 'PERCENT')}." * (rate is None)
            self.findings.assume(
                "", f"Holding costs are unit cost × {said}{', in weekly periods' * (not span)}.{remedy}"
            )
        return self._completed("holding_cost", costs, float(np.median(costs[derived])) if derived.any() else None)

    def backlog(self, horizon: Horizon | None) -> Floats:
        costs = self._per_period("backlog_cost", horizon)
        return np.where(np.isnan(costs), np.inf, costs)

    def setup(self, setup_time: Floats, is_routed: Bools) -> Floats:
        costs, order_cost = self.items.numbers("setup_cost"), self.tables.order_cost
        lacking, has_rates = np.isnan(costs) & self.planned, not np.isnan(self.rates).all()
        self.wanted += ["hourly_rate"] * bool(setup_time[:, lacking].any())
        self.wanted += ["order_cost"] * bool((lacking & ~is_routed).any())
        priced = np.where(setup_time > 0, setup_time * self.rates[:, None], 0).sum(0)
        if (derived := lacking & is_routed & ~np.isnan(priced) & has_rates).any():
            costs, self._by_the_hour = np.where(derived, priced, costs), derived
            self.findings.assume("", "Setup costs are setup time × hourly rate.")
        if (bought := lacking & ~is_routed).any() and (order_cost is not None or has_rates):
            costs = np.where(bought, order_cost or 0.0, costs)
            remedy = f" Set it as {control('order_cost', 'COST')}." * (order_cost is None)
            self.findings.assume("", f"An order of an item with no routing costs {number(order_cost or 0)}.{remedy}")
        return self._completed("setup_cost", costs, None)

    def further_setup(self, item: int, hours: dict[int, float]) -> float:
        """Of a further way with these setup hours by resource, where the usual way's is by the hour. Else -1."""
        cost = sum(time * float(self.rates[resource]) for resource, time in hours.items() if time)
        return cost if hours and self._by_the_hour[item] and not np.isnan(cost) else -1

    def overtime(self, limits: Floats) -> Floats:
        """Overtime is never free for want of a price, not even where only a what-if allows it."""
        given, names = self.resources.numbers("overtime_cost"), np.array(list(self.resources.register.index), object)
        lacking, has_rate = np.isnan(given) & (limits > 0).any(1), self.rates > 0
        self.wanted += ["hourly_rate"] * bool(lacking.any())
        self.unpriced_overtime = names[np.isnan(given)].tolist()
        if (lacking & has_rate).any():
            whom = some(names[lacking & has_rate].tolist())
            self.findings.assume("", f"Overtime on {whom} costs {OVERTIME_PREMIUM:g} × the hourly rate.")
        if (lacking & ~has_rate).any():
            self.stand_ins.append(f"overtime cost {OVERTIME_COST:g}")
            whom = some(names[lacking & ~has_rate].tolist())
            message = f"With no overtime_cost or hourly_rate, an hour of overtime on {whom} costs {OVERTIME_COST:g}."
            self.findings.assume("", f"{message} Enter one in Resources.")
        return np.where(np.isnan(given), np.where(has_rate, OVERTIME_PREMIUM * self.rates, OVERTIME_COST), given)

    def report_defaults(self) -> None:
        for whom in dict.fromkeys(whom for _, whom in self._defaulted):
            figures = " and ".join(figure for figure, each in self._defaulted if each == whom)
            reason = "Costs are missing" if self.items.listed else "There is no Items table"
            rates = f", or set {control('hourly_rate', 'RATE')}" * ("hourly_rate" in self.wanted and "setup" in figures)
            gets = "get" if " and " in whom else "gets"
            message = f"{reason}, so {whom} {gets} the default {figures}."
            self.findings.assume("", f"{message} Enter real costs in Items{rates}.")

    def _per_period(self, column: str, horizon: Horizon | None) -> Floats:
        costs, own = self.items.numbers(column), horizon and span_of(horizon)
        for span, owners in self.items.spans(column).items():
            title = column.replace("_", " ").capitalize()
            if own and own != span:
                costs[owners] *= PER_YEAR[span] / PER_YEAR[own]
                self.findings.assume("", f"{title} per {span} is converted to a cost per {own}.")
            elif not own and span != "week":
                self.findings.warn(
                    "", f"{title} per {span} is read as a cost per period. If that is wrong, set {control('bucket')}."
                )
        return costs

    def _completed(self, column: str, costs: Floats, typical: float | None) -> Floats:
        """A cost that a table leaves empty is an error. One that no table speaks of gets a stand-in."""
        asked = np.zeros(len(costs), bool)
        for table, indexes in self.items.listed:
            asked[indexes[indexes >= 0]] |= column in table.columns and column not in table.added
        self.items.require(costs, asked & self.planned, column, "Enter one; 0 if there is none.")
        default, lacking = typical or _DEFAULTS[column], np.isnan(costs) & ~asked & self.planned
        if lacking.any():
            self.stand_ins.append(f"{column.replace('_', ' ')} {number(default)}")
            whom = "every item" if (lacking | ~self.planned).all() else some(self.names[lacking].tolist())
            self._defaulted.append((self.stand_ins[-1], whom))
        return np.where(np.isnan(costs), default, costs)
