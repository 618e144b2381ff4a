"""All the tables of one plan, each worked out once and only when asked for."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from lotwise.reports import trouble
from lotwise.reports.buffers import service_table
from lotwise.reports.lots import filled
from lotwise.reports.orders import orders_to_release
from lotwise.reports.rivals import Baseline, Rival, baseline_of, overloads, plans_compared
from lotwise.reports.sequence import sequence
from lotwise.reports.shop.expiry import disposals
from lotwise.reports.week.actions import Action, actions
from lotwise.text.formatting import cost_labels
from solver.model.result import Result


@dataclass(frozen=True)
class Report:
    result: Result

    @cached_property
    def baseline(self) -> Baseline:
        return baseline_of(self.result.problem, self.result.model)

    @cached_property
    def rival(self) -> Rival:
        return self.baseline.rival(self.result)

    @cached_property
    def plans_compared(self) -> pd.DataFrame:
        return plans_compared(self.result, self.baseline)

    @cached_property
    def rival_overloads(self) -> pd.DataFrame:
        return overloads(self.result.problem, self.rival)

    @cached_property
    def costs(self) -> pd.DataFrame:
        """A row per kind of cost, indexed as `Cost` names them."""
        columns = {"This plan": self.result.cost, self.rival.legend: self.rival.evaluation.cost}
        labels = cost_labels(*columns.values())
        amounts = {name: [getattr(cost, kind) for kind in labels] for name, cost in columns.items()}
        return pd.DataFrame({"Cost": list(labels.values())} | amounts, list(labels))

    @cached_property
    def actions(self) -> list[Action]:
        return actions(self.result)

    @cached_property
    def to_release(self) -> pd.DataFrame:
        return orders_to_release(self.result, self.actions)

    @cached_property
    def jobs(self) -> pd.DataFrame:
        return sequence(self.result)

    @cached_property
    def overflows(self) -> pd.DataFrame:
        return trouble.overflows(self.result)

    @cached_property
    def disposals(self) -> pd.DataFrame:
        return filled(disposals(self.result))

    @cached_property
    def shortages(self) -> pd.DataFrame:
        return trouble.shortages(self.result)

    @cached_property
    def safety_shortfalls(self) -> pd.DataFrame:
        return trouble.safety_shortfalls(self.result)

    @cached_property
    def fill_rates(self) -> pd.DataFrame:
        return service_table(self.result)

    @cached_property
    def overtime_peaks(self) -> pd.DataFrame:
        return trouble.overtime_peaks(self.result)
