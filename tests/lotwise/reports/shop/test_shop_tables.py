import csv
import io

import numpy as np
import pytest
from openpyxl import load_workbook

import lotwise
from lotwise.charts.lots.gantt import gantt
from lotwise.charts.shop_rules import crew_load, expiring_stock, store_chart
from lotwise.cli.summary import plan_text
from lotwise.data.points import Case
from lotwise.exports.order_file import order_file
from lotwise.exports.shop_lists import work_lists
from lotwise.reading import build_problem, read_tables
from lotwise.reports.comparisons.comparison import figures
from lotwise.reports.load import load_figures
from lotwise.reports.lots import item_record, order_list, work_list
from lotwise.reports.pegging import served_demands
from lotwise.reports.report import Report
from lotwise.reports.shop.expiry import about_to_expire
from lotwise.reports.week.differences import Earlier, differences
from lotwise.week.releasing import is_current_plan, with_released
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.records import CHANGEOVER, WAY_LOT, records
from solver.model.result import Result
from solver.price import price
from solver.rules.evaluate import evaluate
from solver.solve import unsearched
from tests.lotwise.reports.shop.plants import BERRY, MILK, MILK_BOUGHT, NUT, random_shop, shop_plan

# Berry opens with 9 and keeps for a period. Of these 3 go in D1 and 2 in D2, and 4 of the 6 in between are disposed of.
SPOILING = {"initial_stock": [0, 9, 0], "demand": [[4, 5], [3, 2], [2, 0]], "shelf_life": [np.inf, 1, np.inf]}
SPOILING |= {"disposal_cost": 2, "stores": ["Cold"], "store": [-1, 0, -1], "space": 3, "store_capacity": 5}
SPOILING |= {"lots": [[4, 0], [0, 0], [2, 0], [0, 5], [0, 0]]}


def rows(table, *columns):
    return table[list(columns)].to_numpy().tolist()


def traces(figure):
    return {trace.name: trace for trace in figure.data}


def test_the_work_list_has_the_running_order_its_changeovers_and_the_crews_setups():
    result = shop_plan(order=(BERRY, NUT, MILK))
    work = work_list(result, Report(result).jobs)
    assert rows(work, "Resource", "Step", "Item", "Changeover from", "Setup hours", "Changeover cost", "To hour") == [
        ["Line 1", 1, "Berry", "", 1, 0, 4],
        ["Line 1", 2, "Nut", "Berry", 0.5, 0, 6.5],
        ["Line 1", 3, "Milk", "Nut", 3, 30, 13.5],
        ["Line 2", 1, "Milk", "", 1.5, 0, 11.5],
        ["Fitters", 1, "Berry", "", 1, 0, 1],
        ["Fitters", 2, "Nut", "Berry", 0.5, 0, 1.5],
        ["Fitters", 3, "Milk", "Nut", 3, 0, 4.5],
        ["Fitters", 1, "Milk", "", 1.5, 0, 1.5],
    ]
    assert work["Sets up"].tolist()[3:] == ["", "Line 1", "Line 1", "Line 1", "Line 2"]
    assert load_figures(result)[2][1:3] == ("6 h", "24% of the 25 h worked. Setup crews attend 6 h of it.")


def test_orders_stand_in_running_order_with_the_dates_and_hours_of_their_alternative():
    report = Report(shop_plan([[4, 0], [3, 0], [2, 0], [0, 2], [3, 0]], (NUT, MILK, BERRY)))
    expected = [
        ["Milk", "Buy", "D1", "D2", 0, 0],
        ["Nut", "", "D1", "D1", 1, 2],
        ["Milk", "Line 1", "D1", "D1", 3, 4],
        ["Berry", "", "D1", "D1", 0.5, 3],
        ["Milk", "Line 2", "D2", "D2", 1.5, 4],
    ]
    for table in (order_list(report.result), report.to_release):
        assert rows(table, "Item", "Alternative", "Start", "Due", "Setup hours", "Run hours") == expected
    listed = list(csv.DictReader(io.StringIO(order_file(report.result.problem, report.to_release).decode())))
    assert [[lot["item"], lot["alternative"]] for lot in listed] == [row[:2] for row in expected]
    assert [lot["make_or_buy"] for lot in listed] == ["buy", *["make"] * 4] and len({lot["id"] for lot in listed}) == 5
    sheet = load_workbook(io.BytesIO(work_lists(report)))["Line 1"]
    assert [cell.value for cell in sheet["D"]] == ["Order", *(lot["id"] for lot in listed[1:4])]
    assert rows(served_demands(report.result, MILK_BOUGHT, 0), "Due", "Quantity") == [["D2", 3]]
    assert item_record(report.result, MILK).loc["by Buy"].tolist() == [3, 0]


def test_a_lot_that_changes_its_line_is_rerouted_and_keeps_its_id():
    current = {"current_lots": [[4, 5], [3, 0], [2, 0]], "provenance": {"lot_ids": [(MILK, 1, "X1")]}}
    ways = records(WAY_LOT, period=[0, 1], quantity=[4, 5], alternative="Line 1")
    table = Report(shop_plan(**current, current_ways=ways, capacity=[[20, 4], [20, 20], [20, 20]])).to_release
    assert table["Action"].tolist() == ["Keep", "Keep", "Keep", "Reroute"]
    assert rows(table, "ID", "Why")[-1] == ["X1", "As it was, Line 1 would lack 2 h in D2."]


def test_overflow_comes_first_and_disposals_are_traced_and_costed(tmp_path):
    result = shop_plan(**SPOILING)
    report = Report(result)
    assert about_to_expire(result)[BERRY].tolist() == [2, 0]
    assert rows(report.disposals, "Item", "Quantity", "Cost", "Comes from") == [["Berry", 4, 8, "opening stock"]]
    assert rows(report.overflows, "From", "Until", "Most above") == [["D1", "D1", 1]]
    assert report.overflows["Why"][0].startswith("Opening stock and open orders alone take 6 of 5.")
    assert report.costs["This plan"].to_dict().items() >= {"production": 10, "disposal": 8}.items()
    assert report.costs["This plan"].sum() == result.cost.total
    text = plan_text(result)
    assert text.startswith("Overflow: Cold is 1 above its capacity of 5 in D1.")
    assert "Extra cost of alternatives" in text and "Disposal" in text
    lotwise.export(result, tmp_path / "plan.xlsx")
    workbook = load_workbook(tmp_path / "plan.xlsx")
    assert workbook.sheetnames[:3] == ["Summary", "Overflow", "Shortages"]
    assert [row[3] for row in workbook["Store fill"].values] == ["Space taken", 6, 0]
    assert lotwise.read(tmp_path / "plan.xlsx").changeovers.tolist() == result.problem.changeovers.tolist()


def test_changed_shop_data_is_named():
    result = shop_plan(**SPOILING)
    old, washes, ways = result.problem, result.problem.changeovers.copy(), result.problem.ways.copy()
    washes["time"][0], ways["extra_cost"][2] = 2, 5
    new = old.replace(changeovers=washes, ways=ways, store_capacity=8, shelf_life=[4, 1, np.inf])
    found = differences(Earlier(old, result.plan.by_way.lots, result.evaluation.stock), new)
    assert [(each.kind, each.name, each.now.split("; ")[-1]) for each in found] == [
        ("Shelf life", "Milk", "4"),
        ("Routing", "Milk", "Buy: 5 extra each"),
        ("Changeover", "Line 1, from Allergen to any", "2 h, cost 30"),
        ("Store capacity", "Cold", "8"),
    ]


def test_the_gantt_chart_puts_lots_and_changeovers_at_their_hours_in_their_familys_colour():
    result = shop_plan(order=(BERRY, NUT, MILK))
    figure = gantt(result, Report(result).jobs, [0], range(1), np.ones(3, bool))
    axis, drawn = figure.layout.xaxis2, traces(figure)
    hour = np.polynomial.Polynomial.fit(axis.tickvals, [float(text) for text in axis.ticktext], 1)
    spans = {"Fruit": [1, 4], "Allergen": [4.5, 6.5], "Plain": [9.5, 13.5], "Changeover": [0, 4, 6.5, 1, 4.5, 9.5]}
    for name, hours in spans.items():
        assert hour(np.append(drawn[name].base, drawn[name].base + drawn[name].x)) == pytest.approx(hours, abs=1e-6)
    assert len({drawn[name].marker.color for name in spans}) == 4


def test_crew_store_and_shelf_life_charts_add_up():
    result = shop_plan(**SPOILING)
    crew = traces(crew_load(result, Report(result).jobs, 2))
    assert (crew["Setups of Line 1"].y.tolist(), crew["Setups of Line 2"].y.tolist()) == ([1.5, 0], [0, 1.5])
    store = traces(store_chart(result, 0))
    assert (store["Fruit"].y.tolist(), store["Above capacity"].x.tolist()) == ([6, 0], [0])
    assert [bar.y.tolist() for bar in expiring_stock(result, [BERRY]).data] == [[4, 0], [2, 0], [0, 0]]


def test_a_weighted_shortage_says_so():
    late = shop_plan(lots=[[4, 0], [3, 0], [2, 0], [0, 0], [0, 0]], importance=[3, 1, 1])
    assert figures([Case("Late", (), 0, late)])["Late"]["Shortage (units × periods × importance)"] == 5 * 3


@pytest.mark.parametrize("seed", range(4))
def test_each_resources_order_list_has_the_hours_of_its_load_also_for_a_crew(seed):
    result = unsearched(random_shop(seed), "clspl", "auto", None)
    hours = [order_list(result, [at])[["Setup hours", "Run hours"]].sum().sum() for at in range(3)]
    assert hours == pytest.approx(result.evaluation.load.sum(1))
    assert order_list(result, [0, 1, 2])[["Setup hours", "Run hours"]].sum().sum() == pytest.approx(sum(hours[:2]))


def test_a_setup_with_no_lot_reads_back_so_the_plan_is_priced_as_it_was_solved(tmp_path):
    """Going from Dark to White costs 100, and by way of a setup for Rinse 2."""
    costs = records(CHANGEOVER, before=["", "Dark", "Rinse"], after=["", "Rinse", "White"], cost=[100, 0, 0])
    problem = Problem.build(
        ["Dark", "Rinse", "White"], ["D1"], ["Line"], demand=[[1], [0], [1]], setup_cost=1, unit_time=1, capacity=9,
        changeovers=costs,
    )  # fmt: skip
    setup = np.ones((3, 1), bool)
    plan = Plan(problem.demand, setup, ~setup, np.array([(0, 0, way) for way in range(3)]))
    result = Result(problem, "mlclsp", "auto", "feasible", 1.0, plan, evaluate(problem, "mlclsp", plan))
    lotwise.export(result, book := tmp_path / "plan.xlsx")
    (listed := tmp_path / "orders.csv").write_bytes(order_file(problem, Report(result).to_release))
    released = build_problem(with_released(read_tables(book), result))
    for again in (lotwise.read(book, current=book), lotwise.read(book, current=listed), released):
        assert price(again).evaluation.cost.total == result.cost.total == 3
    assert is_current_plan(result, released)
