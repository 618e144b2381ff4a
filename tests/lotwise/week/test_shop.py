"""The paint shop's plan as next week's current plan."""

import dataclasses

import pytest

import lotwise
from lotwise.data.changes import AddLine, LockLot, TakeDown
from lotwise.data.tables import Table, Tables
from lotwise.exports.order_file import order_file
from lotwise.reading import build_problem
from lotwise.reading.clean import clean_tables
from lotwise.reports.report import Report
from lotwise.week.releasing import is_current_plan, with_released
from lotwise.week.rolling import rolled
from solver.price import price
from tests.lotwise.whatif.shop import PAINT, best, changed, lots_of

BLACK_FIRST = "item,period,quantity,alternative\nBlack,W1,1,\nWhite,W1,1,{}\n"
ON_LINE_2 = LockLot("White", "W2", 4, "Line 2"), LockLot("White", "W1", 1, "Line 2")


@pytest.fixture(scope="module")
def plan():
    """White is split between the lines in W1."""
    return best(*ON_LINE_2)


@pytest.fixture
def read(tmp_path, plan):
    lotwise.export(plan, tmp_path / "plan.xlsx")

    def with_current(content):
        (tmp_path / "lots.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        return lotwise.read(tmp_path / "plan.xlsx", current=tmp_path / "lots.csv")

    return with_current


def test_an_export_and_an_order_list_cost_what_the_plan_does(tmp_path, plan, read):
    exported = lotwise.read(tmp_path / "plan.xlsx", current=tmp_path / "plan.xlsx")
    assert lotwise.read(tmp_path / "plan.xlsx") == plan.problem
    for problem in (exported, read(order_file(plan.problem, Report(plan).to_release))):
        assert price(problem).evaluation.cost.total == pytest.approx(plan.cost.total) == 5 + 5 * 2


def test_the_rows_give_the_order_and_an_unknown_alternative_is_named(read):
    assert price(read(BLACK_FIRST.format("Line 1"))).evaluation.cost.setup == 20
    assert price(read(BLACK_FIRST.format("Line 2"))).evaluation.cost.setup == 0
    unknown = read(BLACK_FIRST.format("Line 9"))
    assert price(unknown).evaluation.cost.setup == 20
    assert any("cell D3" in text and "'Line 9' is none of this item's" in text for text in unknown.warnings)


@pytest.mark.parametrize("changes", [ON_LINE_2, (TakeDown("Line 1"), AddLine("Line 3", "Line 1"))])
def test_a_released_plan_stays_current_and_frozen_on_its_lines(changes):
    result = best(*changes)
    released = build_problem(dataclasses.replace(with_released(clean_tables(PAINT), result), frozen=2))
    assert is_current_plan(result, changed(*changes, base=released))
    assert sorted(lots_of(best(*changes, base=released))) == sorted(lots_of(result))
    assert build_problem(clean_tables(released)).provenance["lot_ids"] == released.provenance["lot_ids"]
    assert len({name for *_, name in released.provenance["lot_ids"]}) == len(lots_of(result))


def test_next_week_lines_start_as_they_were_left_and_orders_keep_their_way(plan):
    old = with_released(clean_tables(PAINT.replace(initial_setup=[0, -1])), plan)
    before = build_problem(old)
    (number,) = (name for item, period, name in before.provenance["lot_ids"] if (item, period) == (0, 1))
    new = (
        Table("demand", ["item", "W2"], [["White", 4.0], ["Black", 4.0]], wide=True, place="New demand"),
        Table("production_orders", ["item", "period", "quantity", "order"], [["White", "W2", 4.0, number]]),
        Table("capacity", ["resource", "W2"], [["Line 1", 10.0], ["Line 2", 10.0]], wide=True),
    )
    tables = rolled(old, before, Tables(new))
    now = build_problem(tables)
    result = best(base=now)
    for problem in (now, build_problem(with_released(tables, result))):
        assert problem.periods == ("W2",) and problem.initial_setup.tolist() == [1, 0]
        assert price(problem).evaluation.run_time.tolist() == [[4], [4]]
    assert is_current_plan(result, problem)
