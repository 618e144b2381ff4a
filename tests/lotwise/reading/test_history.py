import json

import numpy as np
import pytest

from lotwise.cli import run
from lotwise.data.samples import FOLDER
from lotwise.data.settings import Settings
from lotwise.reading import InputError, build_problem, read, read_tables
from lotwise.reading.history import read_history
from lotwise.reading.item_figures import with_item_figures
from lotwise.week.rolling import rolled

WIDE = "item,2026-W01,2026-W02,2026-W03\n"
LAYOUTS = {
    "long": {
        "h.csv": "Material;Week;Forecast qty;Actual sales;Status\nA;2026-W01;10;12;closed\nA;2026-W02;20;18,0;closed\n"
        "A;2026-W03;30;;open\nB;2026-W01;5;;closed\nB;2026-W02;6;7;closed\nB;2026-W03;7;;open\nTotal;;78;37;\n"
    },
    "rows": {
        "h.csv": "item,key figure,2026-W01,2026-W02,2026-W03\nA,Forecast,10,20,30\n,Actual,12,18,\n,Error,2,-2,\n"
        "B,Forecast,5,6,7\n,Actual,-1,7,\n"
    },
    "typed list": {
        "h.csv": "item,date,type,qty\nA,2026-01-05,Prognose,10\nA,2026-01-12,Prognose,20\nB,2026-01-05,Prognose,5\n"
        "B,2026-01-12,Prognose,6\nA,2026-01-06,Ist,4\nA,2026-01-08,Ist,8\nA,2026-01-13,Ist,18\nB,2026-01-14,Ist,7\n"
    },
    "two files": {
        "sales forecast.csv": f"{WIDE}A,10,20,30\nB,5,6,7\n",
        "sales.csv": "item,date,quantity\nA,2025-12-30,12\nA,2026-01-06,18\nB,2026-01-07,7\n",
    },
}


def history(contents):
    return read_history([(name, text.encode()) for name, text in contents.items()], Settings())


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_pairs(layout):
    found = history(LAYOUTS[layout])
    counts = ~np.isnan(found.forecast).all(0)
    assert (found.items, found.days) == (("A", "B"), 7)
    assert (found.forecast[:, counts].tolist(), found.actual[:, counts].tolist()) == (
        [[10, 20], [5, 6]],
        [[12, 18], [0, 7]],
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"{WIDE}A,1,2,3\n", "No forecast and no actual figures"),
        ("item,period,forecast\nA,1,5\n", "No actual figures"),
        ("item,period,forecast,actual\nA,1,5,many\n", "cell D2"),
        ("item,period,forecast,shipped,sold\nA,1,5,4,6\n", "could each be the actual"),
        ("item,forecast,actual\nA,5,6\nB,4,4\n", "period"),
    ],
)
def test_what_cannot_be_read_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        history({"h.csv": text})


def test_the_command_writes_errors_that_can_be_planned_with(tmp_path, capsys):
    plant, out = FOLDER / "bicycle_factory.xlsx", tmp_path / "errors.csv"
    assert run(["estimate", str(FOLDER / "bicycle_history.csv"), "--json", "--out", str(out)]) == 0
    answer = json.loads(capsys.readouterr().out)
    first, second, *_ = answer["items"]
    assert (first["bias"], second["forecast_error"]) == pytest.approx((20, 25), abs=5)
    assert first["item"] in answer["warnings"][0]
    out.write_bytes(out.read_bytes() + b"Discontinued,30%\r\n")
    problem = read(plant, out, fill_rate=97)
    assert problem.forecast_error[problem.items.index(second["item"])] == second["forecast_error"]
    assert problem.replace(forecast_error=0, fill_rate=0) == read(plant)


def test_applied_errors_outlast_the_next_upload(files):
    def upload(first, items):
        demand = f"item,W{first},W{first + 1}\n" + "".join(f"{item},5,5\n" for item in items)
        master = "item,setup_cost,holding_cost\n" + "".join(f"{item},9,1\n" for item in items)
        paths = files.write("demand.csv", demand), files.write("items.csv", master)
        return read_tables(*paths, fill_rate=95, reaction_time=2)

    old = with_item_figures(upload(1, "ABC"), "forecast_error", {"A": 20.0, "B": 30.0})
    old = with_item_figures(old, "forecast_error", {"B": 35.0, "C": 10.0})
    now = build_problem(rolled(old, build_problem(old), upload(2, "BC")))
    assert (now.forecast_error.tolist(), now.fill_rate.tolist(), now.reaction_time) == ([35, 10], [95, 95], 2)


def test_overdue_demand_is_kept_apart_for_later_estimates(files):
    problem = files.read({"demand.csv": "item,W1,W2\nA,5,7\n"}, horizon_start="W2")
    assert (problem.demand.tolist(), problem.provenance["overdue"]) == ([[12]], {"A": 5})
