"""100 brackets are due in each of two weeks, and the press can make 110."""

import json
from pathlib import Path

import pytest
from openpyxl import load_workbook

import lotwise
from lotwise.cli import run


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("demand.csv").write_text("item,W1,W2\nA,100,100\n")
    Path("routing.csv").write_text("item,resource,unit_time\nA,Press,1\n")
    Path("resources.csv").write_text("resource,overtime_cost,capacity\nPress,10,110\n")
    return ["simulate", "demand.csv", "routing.csv", "resources.csv", "--method", "lot-for-lot"]


def answer(capsys, *arguments):
    assert run([*arguments, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_a_solved_plan_as_json_and_workbook(command, capsys):
    found = answer(capsys, *command, "--forecast-error", "20", "--reaction-time", "1", "--out", "risk.xlsx")
    assert found["fill_rates"]["A"]["mean"] == pytest.approx(found["plan"]["fill_rates"]["A"], abs=0.8)
    assert [line["chance"] for line in found["orders_at_risk"]] == pytest.approx([50, 50], abs=5)
    fill = list(load_workbook("risk.xlsx", read_only=True)["Risk"].values)[1]
    assert fill[1:] == pytest.approx([100, *(found["fill_rate"][key] for key in ("mean", "low", "high"))])
    assert lotwise.read("risk.xlsx").demand.tolist() == [[100, 100]]


def test_the_current_plan_is_tested_as_it_stands_and_the_seed_decides(command, capsys):
    Path("lots.csv").write_text("item,period,quantity\nA,W1,110\nA,W2,40\n")
    command += ["--current", "lots.csv", "--breakdowns", "30", "--seed"]
    first, again, other = (answer(capsys, *command, seed) for seed in "112")
    assert first == again and first["cost"] != other["cost"]
    assert first["fill_rate"]["mean"] == 75 and first["overtime_chance"]["Press"] == pytest.approx([30, 1], abs=4)


def test_with_nothing_to_vary_a_usual_forecast_error_stands_in(command, capsys):
    assert run([*command, "--draws", "50"]) == 0
    out, err = capsys.readouterr()
    assert "50 draws (seed 0) with a forecast error of 20%" in out and "20% stands in" in err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--draws 0", "not a number of draws"),
        ("--yield-loss 120", "yield loss must be from 0 to 100 percent"),
        ("--breakdowns often", "not a percentage"),
        ("--out risk.txt", "must end in .xlsx"),
    ],
)
def test_bad_arguments_are_refused(command, capsys, flags, message):
    assert run([*command, *flags.split()]) == 2
    assert message in capsys.readouterr().err
