"""The loop of examples/tryton, on the files that Tryton wrote in it."""

import csv
import json
from pathlib import Path

import pytest

import lotwise
from lotwise.cli import run
from lotwise.data.tables import Tables
from lotwise.reading import build_problem, read_tables

RECORDED = Path(__file__).with_name("tryton")
EXAMPLE = Path(__file__).parents[2] / "examples" / "tryton"
START, LOADED, LATER, ALL = "1-start", "2-loaded", "3-a-week-later", "4-all-loaded"
COSTS = ["--carrying-rate", "25", "--order-cost", "40"]
QUICK = ["--method", "lot-for-lot"]
PRODUCTIONS, PURCHASES, SALES = "Productions.csv", "Purchase Lines.csv", "Sale Lines.csv"


def rows(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def listed(step):
    return rows(RECORDED / step / "orders.csv")


def in_tryton(step):
    productions, purchases = (rows(RECORDED / step / name) for name in (PRODUCTIONS, PURCHASES))
    return {row["Reference"] for row in productions} | {row["Purchase/Reference"] for row in purchases}


def lots(orders):
    return sorted((order["id"], order["item"], order["start_date"], order["quantity"]) for order in orders)


def first(item):
    return next(order for order in listed(START) if order["item"] == item)


@pytest.fixture
def exports(tmp_path):
    """A step's files. An edit is a file's name, a text in the rows to change, and their new cells."""

    def files(step, *edits):
        paths = [*RECORDED.glob("*.csv"), *(RECORDED / step).glob("*.csv"), *EXAMPLE.glob("*.csv")]
        found = {path.name: path for path in paths if path.name != "orders.csv"}
        for name, text, cells in edits:
            before = rows(found[name])
            after = [row | cells if text in ",".join(row.values()) else row for row in before]
            assert after != before
            found[name] = tmp_path / name
            with found[name].open("w", encoding="utf-8", newline="") as file:
                csv.writer(file).writerows([list(after[0]), *(row.values() for row in after)])
        return sorted(map(str, found.values()))

    return files


@pytest.fixture
def plan(tmp_path, capsys):
    def answer(files, current=None, *flags):
        flags = (*flags, *["--current", str(RECORDED / str(current) / "orders.csv")] * bool(current))
        output = ["--threads", "1", "--orders", str(tmp_path / "orders.csv"), "--json"]
        assert run(["solve", *files, *COSTS, "--method", "exact", "--time-limit", "120", *flags, *output]) == 0
        return json.loads(capsys.readouterr().out), rows(tmp_path / "orders.csv")

    return answer


def by_item(problem, values):
    return {item: value for item, value in zip(problem.items, values.tolist(), strict=True) if value}


def test_the_exports_read_as_the_plant_was_set_up_with_no_settings(exports):
    problem = lotwise.read(*exports(START))
    assert problem.periods[0] == "2027-W09"
    demand = dict(zip(problem.items, problem.demand.tolist(), strict=True))
    assert (demand["CART"], demand["TRUCK"]) == ([25, 30, 0, 40, 35, 0, 50, 30], [30, 0, 45, 20, 0, 60, 25, 30])
    bom = {(problem.items[parent], problem.items[part]): count for parent, part, count in problem.bom}
    assert len(bom) == 8
    assert (bom["CART", "WHEELSET"], bom["FRAME", "TUBE"], bom["AXLE", "BAR"]) == (2, 3.5, pytest.approx(1.2))
    assert by_item(problem, problem.lead_time) == {"FRAME": 1, "AXLE": 1, "WHEEL": 2, "TUBE": 1, "BAR": 1}
    assert by_item(problem, problem.safety_stock) == {"WHEEL": 40}
    assert by_item(problem, problem.initial_stock)["TUBE"] == 200 - 20 * 3.5
    assert by_item(problem, problem.receipts.sum(1)) == {"WHEEL": 200}
    assert problem.production_orders[["quantity", "started"]].tolist() == [(20, True)]


@pytest.mark.parametrize("step", [START, LOADED, LATER, ALL])
def test_no_column_or_status_is_in_doubt(exports, step):
    problem = lotwise.read(*exports(step))
    assert list(problem.warnings) == problem.provenance["assumptions"]


def test_the_first_order_list_meets_all_demand_within_the_rules(exports, capsys):
    assert run(["price", *exports(START), "--current", str(RECORDED / START / "orders.csv"), "--json"]) == 0
    priced = json.loads(capsys.readouterr().out)
    assert (priced["broken"], priced["shortage"]) == ([], 0)


@pytest.mark.parametrize(
    ("step", "current"), [(LOADED, START), (LATER, START), (LATER, LOADED), (ALL, START), (ALL, LATER), (ALL, ALL)]
)
def test_planning_again_keeps_what_is_not_loaded_and_doubles_nothing(exports, plan, step, current):
    answer, orders = plan(exports(step), current)
    waiting = [order for order in listed(START) if order["id"] not in in_tryton(step)]
    assert len(waiting) < len(listed(START)) and bool(waiting) == (step != ALL)
    assert lots(orders) == lots(waiting) and {order["action"] for order in orders} <= {"keep"}
    assert (answer["changes"], answer["shortage"], answer["current"]["shortage"]) == (0, 0, 0)
    assert answer["current"]["cost"] == pytest.approx(answer["cost"])
    assert not [warning for warning in answer["warnings"] if "no rows" in warning]


def test_loaded_drafts_count_with_no_current_plan(exports, plan):
    answer, orders = plan(exports(ALL))
    assert (orders, answer["shortage"]) == ([], 0)


def test_the_planner_may_still_skip_all_drafts(exports):
    assert len(lotwise.read(*exports(LOADED), statuses={"draft": "skip"}).production_orders) == 1


def test_trytons_own_request_does_not_count(exports):
    problem = lotwise.read(*exports(START, (PRODUCTIONS, "700", {"State": "request"})))
    assert problem.production_orders["quantity"].tolist() == [20]


def test_a_purchase_that_was_moved_is_still_its_own_lot_and_no_other(exports):
    loaded, other = [order for order in listed(START) if order["item"] == "TUBE"][:2]
    assert loaded["id"] in in_tryton(LOADED) and other["id"] not in in_tryton(LOADED)
    moved = PURCHASES, loaded["id"], {"Delivery Date": other["due_date"], "Quantity": other["quantity"]}
    tables = read_tables(*exports(LOADED, moved), current=RECORDED / START / "orders.csv")
    problem = build_problem(Tables.from_bytes(tables.to_bytes()))
    left = dict(zip(problem.periods, problem.current_lots[problem.items.index("TUBE")], strict=True))
    assert (left[loaded["period"]], left[other["period"]]) == (0, float(other["quantity"]))


def test_a_frozen_lot_that_is_finished_already_is_not_made_again(exports, plan):
    lot = first("TRUCK")
    assert lot["period"] == "2027-W09"
    stock = "Stock.csv", "TRUCK", {"Quantity": str(10 + float(lot["quantity"]))}
    _, orders = plan(exports(LOADED, (PRODUCTIONS, lot["id"], {"State": "done"}), stock), START, "--frozen", "1")
    assert not [order for order in orders if order["period"] == "2027-W09"]


@pytest.mark.parametrize("current", [START, None])
def test_a_cancelled_order_that_is_needed_comes_back_under_a_new_id(exports, plan, current):
    lot = first("TRUCK")
    _, orders = plan(exports(LOADED, (PRODUCTIONS, lot["id"], {"State": "cancelled"})), current, *QUICK)
    (again,) = (order for order in orders if (order["item"], order["period"]) == ("TRUCK", lot["period"]))
    assert again["action"] == "new" and again["id"] not in in_tryton(LOADED)


def test_what_is_partly_shipped_leaves_whole_pieces(exports):
    problem = lotwise.read(*exports(START, (SALES, "2027-03-11", {"Moves Progress": "0.3333"})))
    assert problem.demand[problem.items.index("CART"), 1] == 20


def test_lead_times_in_the_clients_local_format(exports):
    clock = [("Products.csv", str(weeks * 604800), {"Suppliers/Lead Time": f"{weeks * 168}:00"}) for weeks in (2, 3)]
    clock += [("Products.csv", code, {"Suppliers/Lead Time": "504:00"}) for code in ("TUBE", "BAR")]
    problem = lotwise.read(*exports(START, *clock))
    assert by_item(problem, problem.lead_time) == {"FRAME": 1, "AXLE": 1, "WHEEL": 2, "TUBE": 3, "BAR": 3}
