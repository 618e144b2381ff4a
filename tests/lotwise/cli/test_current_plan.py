"""The current plan on the command line, on a plant that can be checked by hand."""

import csv
import json
from datetime import datetime
from pathlib import Path

import pytest
from openpyxl import load_workbook

import lotwise
from lotwise.cli import run

PLANT = {
    "demand.csv": "item,2027-W09,2027-W10,2027-W11\nPump,10,10,10",
    "items.csv": "item,setup_cost,holding_cost,lead_time,initial_stock\nPump,25,1,0,0\nSeal,5,1,1,30",
    "bom.csv": "parent,component,quantity\nPump,Seal,1",
    "routing.csv": "item,resource,unit_time\nPump,Press,1",
    "resources.csv": "resource,capacity,overtime_cost,max_overtime\nPress,25,1,0",
}
EXACT = ["--method", "exact", "--threads", "1"]
EACH_WEEK = "item,period,quantity\nPump,2027-03-01,10\nPump,2027-W10,10\nPump,2027-03-17,10"


@pytest.fixture
def ask(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def answer(command, *flags, current=None, **tables):
        files = PLANT | {f"{name.replace('_', ' ')}.csv": text for name, text in tables.items()}
        for name, text in (files | {"mine.csv": current or ""}).items():
            Path(name).write_text(text, encoding="utf-8")
        flags = (*flags, *["--current", "mine.csv"] * bool(current), *EXACT * (command == "solve"))
        assert run([command, *files, *flags, "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return answer


def lots(answer):
    return {(lot["item"], lot["period"]): lot["quantity"] for lot in answer["lots"]}


def orders(name):
    return list(csv.DictReader(Path(name).read_text(encoding="utf-8").splitlines()))


def test_a_plan_is_priced_with_the_rules_that_it_breaks(ask):
    priced = ask("price", current=EACH_WEEK)  # three setups, and 20 and 10 seals held
    assert (priced["cost"]["total"], priced["shortage"], priced["broken"]) == (105, 0, [])
    priced = ask("price", current="item,period,quantity\nPump,2027-W09,28")
    assert priced["shortage"] == 2 and "Press" in priced["broken"][0]


def test_changes_cost_what_is_said_and_frozen_periods_stay(ask):
    free = ask("solve", "--change-cost", "0", current=EACH_WEEK)
    assert (free["cost"]["total"], free["changes"], free["current"]["cost"]["total"]) == (80, 1, 105)
    steady = ask("solve", "--change-cost", "26", current=EACH_WEEK)
    assert (steady["cost"]["total"], steady["changes"]) == (105, 0)
    frozen = ask("solve", "--change-cost", "0", "--frozen", "1", current=EACH_WEEK)
    assert lots(frozen) == {("Pump", 1): 10, ("Pump", 2): 20}


def test_lots_outside_the_horizon_or_of_unknown_items_are_named(ask):
    warnings = " ".join(ask("solve", current=EACH_WEEK + "\nPump,2027-W08,7\nFan,2027-W09,3")["warnings"])
    assert "1 lot of the current plan, 7 units, outside the horizon" in warnings and "'Fan'" in warnings


@pytest.mark.parametrize("file", ["orders.csv", "plan.xlsx"])
def test_what_was_written_reads_back_and_keeps_its_ids(ask, file):
    demand = "item,2027-W09,2027-W10,2027-W11\nPump,10,20.125,20"
    first = ask("solve", "--orders", "orders.csv", "--out", "plan.xlsx", demand=demand)
    again = ask("solve", "--current", file, "--orders", "again.csv", demand=demand)
    assert (lots(again), again["changes"], again["warnings"]) == (pytest.approx(lots(first)), 0, [])
    assert again["current"]["cost"] == pytest.approx(first["cost"])
    assert [(row["id"], "keep") for row in orders("orders.csv")] == [
        (r["id"], r["action"]) for r in orders("again.csv")
    ]


def test_orders_have_dates_and_say_make_or_buy(ask):
    demand = "item,2027-W09,2027-W10,2027-W11\nPump,25,0,20"
    ask("solve", "--orders", "orders.csv", "--out", "plan.xlsx", "--work-lists", "lists.xlsx", demand=demand)
    shown = ("item", "quantity", "start_date", "due_date", "make_or_buy", "resource")
    assert [[row[name] for name in shown] for row in orders("orders.csv")] == [
        ["Pump", "25", "2027-03-01", "2027-03-05", "make", "Press"],
        ["Seal", "15", "2027-03-08", "2027-03-15", "buy", ""],
        ["Pump", "20", "2027-03-15", "2027-03-19", "make", "Press"],
    ]
    ids = [row["id"] for row in orders("orders.csv")]
    (_, bought) = load_workbook("plan.xlsx")["Purchases"].values
    assert bought[:5] == (ids[1], "Seal", 15, "2027-W10", datetime(2027, 3, 8))
    assert [row[3] for row in load_workbook("lists.xlsx")["Press"].values] == ["Order", ids[0], ids[2]]


@pytest.mark.parametrize("by_id", [True, False])
def test_lots_that_have_been_ordered_do_not_count_twice(ask, by_id):
    demand = "item,2027-W09,2027-W10,2027-W11\nPump,25,0,20"
    ask("solve", "--orders", "orders.csv", demand=demand)
    number = orders("orders.csv")[0]["id"] if by_id else "MO1"
    made = f"order,item,period,quantity\n{number},Pump,2027-03-05,25"
    flags = "--current", "orders.csv", "--frozen", "2"
    again = ask(
        "solve", *flags, demand=demand, production_orders=made, receipts="item,period,quantity\nSeal,2027-03-15,15"
    )
    assert (lots(again), again["changes"], again["current"]["broken"]) == ({("Pump", 3): 20}, 0, [])


def test_an_order_that_was_open_before_does_not_swallow_a_lot_beside_it(ask):
    data = {"demand": "item,2027-W09\nPump,20", "production_orders": "order,item,period,quantity\nMO1,Pump,2027-W09,10"}
    ask("solve", "--orders", "orders.csv", **data)
    assert ask("price", "--current", "orders.csv", **data)["shortage"] == 0


def test_names_stay_text_in_the_order_list_and_the_work_lists(ask):
    odd = '=1+"1"'
    tables = {
        "demand": 'item,1\n"=1+""1""",5',
        "items": 'item,setup_cost,holding_cost\n"=1+""1""",1,1',
        "bom": "parent,component,quantity",
        "routing": 'item,resource,unit_time\n"=1+""1""",a/[b],1',
        "resources": "resource,capacity,overtime_cost\na/[b],9,1",
    }
    ask("solve", "--orders", "orders.csv", "--work-lists", "lists.xlsx", "--out", "plan.xlsx", **tables)
    assert orders("orders.csv")[0]["item"] == '="=1+\\u00221\\u0022"'
    assert load_workbook("lists.xlsx").sheetnames == ["a__b_"]
    for file in ("orders.csv", "plan.xlsx"):
        problem = lotwise.read("plan.xlsx", current=file)
        assert (problem.items, problem.current_lots.tolist()) == ((odd,), [[5]])


def test_bad_use_is_refused_with_the_remedy(ask, capsys):
    ask("solve")
    Path("mine.csv").write_text("item,period,quantity\nPump,2027-W09,lots", encoding="utf-8")
    for flags, words in ((["--frozen", "1"], "--current"), (["--current", "mine.csv"], "mine.csv, cell C2")):
        assert run(["solve", *PLANT, *flags]) == 2 and words in capsys.readouterr().err
