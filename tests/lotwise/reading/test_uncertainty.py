import json
import zlib

import openpyxl
import pytest

import lotwise
from lotwise.cli import run
from lotwise.data.tables import Tables
from lotwise.reading import build_problem, read_tables
from lotwise.store.packing import digest
from solver.solve import unsearched

DEMAND = "item,W1,W2,W3\nA,100,100,100\nB,50,0,50\n"
BOM = "parent,component,quantity\nA,C,1\n"


def plant(first, second=",", headings="forecast_error,fill_rate"):
    items = f"item,setup_cost,holding_cost,{headings}\nA,9,1,{first}\nB,9,1,{second}\nC,9,1,,\n"
    return {"demand.csv": DEMAND, "bom.csv": BOM, "items.csv": items}


def figures(problem):
    return problem.forecast_error.tolist(), problem.fill_rate.tolist()


@pytest.mark.parametrize(
    ("first", "second"),
    [("20,97", "120,90"), ("20%,97 %", "120%,90%"), ("0.2,0.97", "1.2,0.9"), ("0.2,97%", "120%,0.9")],
)
@pytest.mark.parametrize("headings", ["forecast_error,fill_rate", "Forecast error (%),Target fill rate %"])
def test_percentages_are_read_however_they_are_written(files, first, second, headings):
    assert figures(files.read(plant(first, second, headings))) == ([20, 120, 0], [97, 90, 0])


def test_cells_that_are_formatted_as_percent(files):
    book = openpyxl.Workbook()
    book.active.title = "Items"
    for row in (["item", "forecast_error", "fill_rate"], ["A", 0.005, 0.97], ["B", 0.3, None]):
        book.active.append(row)
    for cell in ("B2", "B3", "C2"):
        book.active[cell].number_format = "0.0%"
    assert figures(files.read({"demand.csv": DEMAND, "items.xlsx": book})) == ([0.5, 30], [97, 0])


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        ("20,101", ",", ("cell E2", "more than 100")),
        ("20,-1", ",", ("cell E2", "Enter 0 or more.")),
        ("-20,", ",", ("cell D2", "Enter 0 or more.")),
        (",97", ",", ("cell E2", "needs a forecast error", "--forecast-error")),
        ("20,97", "20,0.9", ("cell E3", "Enter 97 for 97 %")),
        ("20,97", "0.2,90", ("cell D3", "0.2 % or 20 %")),
    ],
)
def test_a_faulty_cell_is_named_with_its_remedy(files, first, second, words):
    message = files.refusal(plant(first, second))
    assert all(word in message for word in words), message


def test_figures_for_all_hold_for_items_with_demand_that_have_none_of_their_own(files):
    problem = files.read(plant("30,", ",0"), forecast_error=10, fill_rate=95, reaction_time=2)
    assert (*figures(problem), problem.reaction_time) == ([30, 10, 0], [95, 0, 0], 2)
    partly = files.read(plant("30,"), fill_rate=95)
    assert figures(partly) == ([30, 0, 0], [95, 0, 0])
    assert files.warned(partly, "cannot hold for B")


@pytest.mark.parametrize(
    "settings",
    [{"fill_rate": 97}, {"fill_rate": 0.97, "forecast_error": 20}, {"forecast_error": -1}, {"reaction_time": 0}],
)
def test_faulty_settings_are_refused(files, settings):
    assert "on the command line" in files.refusal(plant(","), **settings)


@pytest.mark.parametrize(
    ("headings", "first", "second"),
    [("MAPE,Service level", "20,95", "30,99"), ("Forecast error,Fill rate", "-35,1200", "40,96")],
)
def test_columns_that_mean_something_else_change_nothing(files, headings, first, second):
    assert digest(files.read(plant(first, second, headings))) == digest(files.read(plant(",")))


def test_a_report_on_the_past_is_no_list_of_items(files):
    sheets = {"Demand": [["item", "W1"], ["A", 5]], "KPI": [["Item", "Fill rate"], ["A", 93], ["Old", 80]]}
    assert files.read({"plant.xlsx": sheets}).items == ("A",)


def test_stored_data_and_exports_keep_the_figures(files, tmp_path):
    paths = [files.write(name, text) for name, text in plant("0.5%,99").items()]
    assert "reaction_time" not in json.loads(zlib.decompress(read_tables(*paths).to_bytes()))
    tables = read_tables(*paths, forecast_error=10, fill_rate=95, reaction_time=2)
    problem = build_problem(Tables.from_bytes(tables.to_bytes()))
    assert (*figures(problem), problem.reaction_time) == ([0.5, 10, 0], [99, 95, 0], 2)
    lotwise.export(unsearched(problem, "mlclsp", "lot-for-lot", None), tmp_path / "plan.xlsx")
    assert lotwise.read(tmp_path / "plan.xlsx") == problem
    assert lotwise.read(tmp_path / "plan.xlsx", reaction_time=3).reaction_time == 3


def test_the_json_has_the_reaction_time_and_the_fill_rates(files, capsys):
    """With no stock, a period misses 0.3989 standard deviations."""
    paths = [str(files.write(name, text)) for name, text in plant("20,").items()]
    assert run(["solve", *paths, "--method", "lot-for-lot", "--reaction-time", "1", "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert (answer["reaction_time"], answer["fill_rates"]) == (1, {"A": pytest.approx(100 - 0.3989 * 20, abs=0.01)})
