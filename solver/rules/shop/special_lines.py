"""BOM lines that hold only between dates, are used once a batch, or come out with the lot."""

import numpy as np

from solver.mip.builder import Builder, shifted
from solver.model.flows import line_rates
from solver.model.problem import Instance, Ints
from solver.model.records import Records
from solver.rules.frame.rule import Decisions, Rule


class SpecialLines(Rule):
    """The stock balance judges them, as part of what lots take and bring."""

    name = "dated, fixed or by-product lines in the BOM"

    def user(self, problem: Instance, model: str) -> str | None:
        return next((problem.items[parent] for parent in problem.special_lines["parent"]), None)

    def constrain(self, mip: Decisions, builder: Builder) -> None:
        rows, lines = builder.named_rows["balance"], mip.problem.special_lines
        used = lines[~lines["by_product"]]
        builder.add(rows[used["component"]], -line_rates(mip.problem, used), _drivers(mip, used))
        add_by_products(mip, builder, rows, 1)


def add_by_products(mip: Decisions, builder: Builder, rows: Ints, sign: int, age: int = 0) -> None:
    """To rows by item and period: the by-products that arrived `age` periods before."""
    problem, lines = mip.problem, mip.problem.special_lines[mip.problem.special_lines["by_product"]]
    arriving = shifted(rows[lines["component"]], -problem.lead_time[lines["parent"]] - age)
    builder.add(arriving, sign * line_rates(problem, lines), _drivers(mip, lines))


def _drivers(mip: Decisions, lines: Records) -> Ints:
    return np.where(lines["fixed"][:, None], mip.batches[lines["parent"]], mip.lot[lines["parent"]])
