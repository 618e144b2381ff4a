from datetime import date, time

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lotwise.data.findings import Findings
from lotwise.data.settings import Settings
from lotwise.data.vocabulary import kinds_named, matches
from lotwise.reading import InputError
from lotwise.reading.formats.grid import Grid, Hours, Percent
from lotwise.reading.layouts.sheets import sheets_in
from lotwise.reading.upload import interpret
from lotwise.reading.values.names import plain, protected, text_of
from lotwise.reading.values.numbers import parse_number
from lotwise.reading.values.periods import looks_like_period, parse_period


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[(text, 1200.5) for text in ("1,200.5", "1.200,50", "1 200,5", "1\xa0200.5", "1'200.50", "1.2005E3")],
        *[
            (text, 12.5)
            for text in ("12,5", " 12.50 ", "€12.50", "12,50 EUR", "$ 12.5", "+12.5", "12.5 pcs", "１２.５")
        ],
        *[(text, 0) for text in ("-", "–", " - ", "€ -", "0,00", "-0")],
        *[(text, -5) for text in ("-5", "5-", "(5)", "−5", "-$5", "($5.00)")],
        *[("1.200.300", 1200300), ("1,20,000", 120000), ("0,125", 0.125), (".5", 0.5), ("1234,567", 1234.567)],
    ],
)
def test_numbers(text, value):
    number = parse_number(text)
    assert not number.is_ambiguous and number.value(None) == value


@pytest.mark.parametrize(
    "text", ["nan", "inf", "1e999", "1,2,3", "1.2.3", "12 34", "ca. 5", "5k", "10-20", "5²", "1_0", "(5"]
)
def test_not_numbers(text):
    assert parse_number(text) is None


def test_a_number_that_reads_two_ways(files):
    lone = {"demand.txt": "item\t1\nA\t1.200"}
    assert all(word in files.refusal(lone) for word in ("B2", "'1.200'", "--decimal", '"Decimal mark"'))
    assert files.read(lone, decimal="comma").demand[0, 0] == 1200
    assert files.read(lone, decimal="point").demand[0, 0] == 1.2
    assert files.read({"demand.txt": "item\t1\t2\nA\t1.200\t0,5"}).demand[0, 0] == 1200
    assert files.read({"demand.txt": "item\t1\t2\nA\t1.200\t0.5"}).demand[0, 0] == 1.2
    assert files.read({"demand.csv": "item,1\nA,1.200"}).demand[0, 0] == 1.2
    beside_whole = files.read({"demand.txt": "item\t1\t2\nA\t1,200\t950"})
    assert beside_whole.demand[0, 0] == 1200 and files.warned(beside_whole, "'1,200' is read as 1200")


def test_names_stay_text(files):
    names = ["00123", "123", "1E5", "NA", "TRUE", "1.10", "Jan-27", "#12"]
    assert files.read({"demand.csv": "item,1\n" + "\n".join(f"{name},1" for name in names)}).items == tuple(names)
    assert files.read({"demand.csv": 'item,1\n="007",1'}).items == ("007",)
    sheets = {"Demand": [["item", 1], [4711, 1]], "BOM": [["parent", "component", "qty"], [" 4711\xa0", "007", 1]]}
    assert files.bom(files.read({"plan.xlsx": sheets})) == {("4711", "007"): 1}


def test_number_formats_carry_meaning(files):
    sheets = {
        "Demand": [["item", 1], [123, 1]],
        "BOM": [["parent", "component", "qty", "scrap"], ["00123", "X", 1, 0.1]],
        "Routing": [["item", "resource", "unit_time", "setup_time"], ["X", "Saw", 1, time(1, 30)]],
    }
    book = openpyxl.load_workbook(files.write("plan.xlsx", sheets))
    book["Demand"]["A2"].number_format, book["BOM"]["D2"].number_format = "00000", "0%"
    problem = files.read({"plan.xlsx": book})
    assert (files.bom(problem), problem.setup_time.max()) == ({("00123", "X"): 1.1}, 1.5)


def test_every_bad_cell_is_named_at_once(files):
    demand = [
        ["item", 1, 2, 3],
        ["A", "=B9*2", "#N/A", -5],
        ["Bx", date(2027, 1, 2), True, "5%"],
        ["#REF!", 1],
        [None, 4],
    ]
    items = [["item", "setup_cost", "holding_cost", "lead_time"], ["A", 1, None, 1.5], ["B", 1, 1], ["B", 2, 1]]
    with pytest.raises(InputError) as raised:
        files.read({"plan.xlsx": {"Demand": demand, "Items": items}})
    lines = list(map(str, raised.value.findings))
    expected = {
        "Demand, cell B2": "no stored value",
        "Demand, cell C2": "#N/A",
        "Demand, cell D2": "negative",
        "Demand, cell A3": "Did you mean 'B'",
        "Demand, cell B3": "2027-01-02",
        "Demand, cell C3": "TRUE",
        "Demand, cell D3": "5%",
        "Demand, cell A4": "#REF!",
        "Demand, cell A5": "missing",
        "Items, cell C2": "no holding_cost",
        "Items, cell D2": "whole",
        "Items, cell B4": "twice",
    }
    found = dict(line.removeprefix("plan.xlsx, sheet ").split(": ", 1) for line in lines)
    assert found.keys() == expected.keys() and all(expected[place] in found[place] for place in found)


def test_doubts(files):
    problem = files.read(
        {
            "demand.csv": "item,1,2\nA,10,10",
            "bom.csv": "parent,component,quantity\nA,X,1",
            "items.csv": "item,setup_cost,holding_cost,lead_time,initial_stock\nA,1,1,0,0\nX,1,5,1,4",
            "routing.csv": "item,resource,unit_time\nA,Saw,1",
            "resources.csv": "resource,capacity,overtime_cost\nSaw,8,1",
        }
    )
    assert len(problem.warnings) == 3 and files.warned(problem, "dearer", "X in A")
    assert files.warned(problem, "Saw", "above its capacity", "125%") and files.warned(problem, "lead time", "X (6)")


def test_defaults_and_near_names_with_no_items_table(files):
    problem = files.read({"demand.csv": "item,1\nbike,1", "bom.csv": "parent,component,quantity\nBIKE,X,1"})
    assert (set(problem.setup_cost), set(problem.holding_cost)) == ({100}, {1})
    assert files.warned(problem, "no Items table", "100") and files.warned(problem, "'bike' / 'BIKE'")


FRAGMENTS = [
    "0",
    "1",
    "12",
    "53",
    "2027",
    "9999",
    "-",
    ".",
    ",",
    "/",
    ":",
    "%",
    "(",
    ")",
    "e",
    "W",
    "KW",
    "Q",
    "Jan",
    "Mai",
    "٣",
    "²",
    "€",
    "#",
    '="',
    '"',
    "total",
    "item",
] + [" ", "\n"]
TEXTS = st.one_of(st.text(max_size=12), st.lists(st.sampled_from(FRAGMENTS), max_size=7).map("".join))
WORDS = (
    "item parent component quantity level period resource capacity unit_time setup_cost lead_time phantom Total year "
    "week A B C W1 W53 Jan Q1 1 2 0 .1 1.200 2027-01-04 03/04/2027 0001-01-01 9999-12-31 2027-05 backlog x #N/A"
)
CELLS = st.one_of(
    st.sampled_from([*WORDS.split(), None, 1.0, 2.0, 0.0, -1.0, 1e300, Percent(0.1), Hours(2), date(2027, 1, 4)]), TEXTS
)
HEADERS = ["item 1 2", "item period quantity", "week A B", "level item quantity", "parent component quantity phantom"]
HEADERS += ["item setup_cost lead_time", "item resource unit_time", "resource capacity", "resource W1 W2", ""]
GRIDS = st.tuples(st.sampled_from(HEADERS), st.lists(st.lists(CELLS, max_size=4), max_size=5))


@settings(max_examples=400, derandomize=True, deadline=None)
@given(TEXTS)
def test_no_text_crashes_a_parser(text):
    parse_number(text), parse_period(text), looks_like_period(text), matches("bom", text), kinds_named(text)
    assert plain(text_of(protected(text))) == text


@settings(max_examples=200, derandomize=True, deadline=None)
@given(
    st.dictionaries(
        st.sampled_from(["Demand", "BOM", "Items", "Capacity", "Receipts", "S"]), GRIDS, min_size=1, max_size=3
    ),
    st.sampled_from([None, "day", "week", "month"]),
    st.sampled_from([None, None, "W2", "2027-01-04", "2", "9999-12-31"]),
)
def test_any_sheet_gives_a_problem_or_findings(contents, bucket, start):
    sheets = []
    for name, (header, rows) in contents.items():
        grid = Grid()
        for line, row in enumerate([header.split(), *rows], 1):
            grid.add(line, [cell if cell != "" else None for cell in row])
        sheets += sheets_in("fuzz.xlsx", name, grid) if grid.rows else []
    errors = interpret(sheets, Settings(bucket=bucket, horizon_start=start), Findings()).all_errors()
    assert all(error.message.endswith(".") for error in errors)
