"""A press makes 20 brackets a week, and 24 are due in W2."""

import json
from pathlib import Path

import pytest
from openpyxl import load_workbook

from lotwise.cli import run

QUICK = ["--method", "exact", "--threads", "1"]


@pytest.fixture
def plant(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tables = {
        "demand.csv": "item,period,quantity,order,customer\nA,W1,0,,\nA,W2,24,S1,Acme\nA,W3,0,,\n",
        "items.csv": "item,setup_cost,holding_cost\nA,0,1\n",
        "routing.csv": "item,resource,unit_time\nA,Press,1\n",
        "resources.csv": "resource,overtime_cost,max_overtime,capacity\nPress,10,0,20\n",
    }
    for name, text in tables.items():
        Path(name).write_text(text, encoding="utf-8")
    return [*tables, *QUICK]


def test_remedies_as_text_json_and_workbook(plant, capsys):
    command = ["remedies", *plant, "--down", "Press", "--periods"]
    assert run([*command, "W2", "--out", "remedies.xlsx"]) == 0
    assert "1. Work 4 h of overtime on Press\n   Saves 1 order and costs 44 more." in capsys.readouterr().out
    assert load_workbook("remedies.xlsx")["Answers"]["A3"].value == "Work 4 h of overtime on Press"
    assert run([*command, "2", "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert [(late["order"], late["delivered"]) for late in answer["delayed"]] == [("S1", 3)]
    assert [(each["orders_saved"], round(each["cost"])) for each in answer["remedies"]] == [(1, 44), (1, 84)]
    assert answer["remedies"][0]["plan"]["late_orders"] == []


def test_a_promise_as_text_and_json(plant, capsys):
    assert run(["promise", *plant, "--item", "A", "--quantity", "20", "--due", "W1", "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert (answer["promise"]["period"], answer["promise"]["delayed"]) == (3, [])
    assert (answer["wished"]["delivered"], answer["wished"]["delayed"][0]["order"]) == (1, "S1")
    assert run(["promise", *plant, "--order", "S1"]) == 0
    assert capsys.readouterr().out == "Promise W2, as wished: that delays nobody.\n"


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("remedies --down press --periods W2", "Did you mean 'Press'?"),
        ("remedies --down Press --periods W2,W9", "--periods: there is no period 'W9'"),
        ("promise --item A --due W1", "Give --item, --quantity and --due"),
        ("promise --item A --due W1 --quantity nan", "--quantity must be above 0"),
        ("promise --order S1 --due W3", "--item A --due W2"),
    ],
)
def test_a_bad_flag_is_named(plant, capsys, flags, message):
    command, *others = flags.split()
    assert run([command, *plant, *others]) == 2
    assert message in capsys.readouterr().err
