"""A column or status that changes the answer is either understood or named, whatever it is called."""

import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.lotwise.reading.conftest import Files

CLEAN = {
    "demand": ("item,period,quantity", ["A,2027-03-01,10", "A,2027-03-08,20", "B,2027-03-08,40"]),
    "receipts": ("item,period,quantity", ["A,2027-03-01,10", "A,2027-03-08,20", "B,2027-03-08,40"]),
    "stock": ("item,quantity", ["A,10", "A,20", "B,40"]),
    "bom": ("parent,component,quantity", ["A,X,10", "A,Y,20", "B,X,40"]),
}
TOTALS = {
    "demand": lambda problem: problem.demand.sum(),
    "receipts": lambda problem: problem.receipts.sum(),
    "stock": lambda problem: problem.initial_stock.sum(),
    "bom": lambda problem: sum(line.quantity for line in problem.bom),
}
ORDERS = ("demand", "receipts")
# The tables, known headings, cells, and the right total: each takes the second row out, or 5 off it.
MEANINGS = [
    (ORDERS, ["Status", "Statut", "Line state"], ["Open", "Cancelled", "Open"], 50),
    (ORDERS, ["Auftragsstatus"], ["offen", "geliefert", "teilweise geliefert"], 50),
    (ORDERS, ["Deleted", "Löschkennzeichen"], ["", "X", ""], 50),
    (ORDERS, ["Qty delivered", "Cantidad entregada"], ["0", "5", "0"], 65),
    (("stock",), ["Lot status", "Estado"], ["OK", "Quarantine", "OK"], 50),
    (("stock",), ["Blocked qty", "In quality inspection"], ["0", "5", "0"], 65),
    (("stock",), ["Best before", "MHD"], ["2030-01-01", "2020-01-01", "2031-01-01"], 50),
    (("bom",), ["Valid until", "Effectivity end"], ["", "2020-01-01", ""], 50),
    (("bom",), ["Is substitute", "By-product"], ["no", "yes", "no"], 50),
]
made_up = st.text("bcdfgklmpqrvwxz", min_size=5, max_size=9).map(str.title)


@settings(max_examples=150, deadline=None, derandomize=True, database=None)
@given(st.sampled_from(MEANINGS), st.data())
def test_a_meaningful_column_gives_the_right_total_or_is_named(meaning, data):
    kinds, headings, cells, right = meaning
    kind, heading = data.draw(st.sampled_from(kinds)), data.draw(st.sampled_from(headings) | made_up)
    is_first = data.draw(st.booleans())
    problem = read_with(kind, heading, cells, is_first)
    assert TOTALS[kind](problem) == right or (heading not in headings and Files.warned(problem, heading))


@settings(max_examples=40, deadline=None, derandomize=True, database=None)
@given(st.sampled_from(sorted(CLEAN)), made_up)
def test_an_unknown_status_is_a_question_and_its_answer_is_followed(kind, word):
    cells = ["Released", word, "Released"]
    problem = read_with(kind, "Status", cells)
    assert TOTALS[kind](problem) == 70 and f"'{word}' in 1 row" in problem.warnings[0]
    for answer, total in (("use", 70), ("skip", 50)):
        problem = read_with(kind, "Status", cells, statuses={word: answer})
        assert TOTALS[kind](problem) == total and not Files.warned(problem, "Do these rows count")


def read_with(kind, heading, cells, is_first=False, **options):
    tables = {name: [header, *rows] for name, (header, rows) in CLEAN.items()}
    pairs = zip(tables[kind], [heading, *cells], strict=True)
    tables[kind] = [",".join(pair[::-1] if is_first else pair) for pair in pairs]
    with tempfile.TemporaryDirectory() as folder:
        return Files(Path(folder)).read({f"{name}.csv": "\n".join(rows) for name, rows in tables.items()}, **options)


@pytest.mark.parametrize(
    ("heading", "cell"), [("Multiplikator", "12"), ("Consigned", "yes"), ("Embargo", "2027-04-01")]
)
def test_an_unread_column_is_named_although_it_is_the_same_in_every_row(heading, cell):
    assert Files.warned(read_with("stock", heading, [cell] * 3), heading, "not read")


@pytest.mark.parametrize("heading", ["Maximum Lot Level", "Max Lot Cover"])
def test_a_columns_opposite_is_never_suggested(files, heading):
    problem = files.read({"demand.csv": "item,1\nA,5", "items.csv": f"item,setup_cost,{heading}\nA,1,50"})
    assert files.warned(problem, heading) and not files.warned(problem, "min_lot")


@pytest.mark.parametrize(
    "bom",
    [
        "parent,component,quantity,type\nA,Bar,2,Component\nA,Swarf,1,By-Product",
        "parent,component,quantity\nA,Bar,2\nA,Swarf,-1",
        "parent,component,quantity,Is By-Product\nA,Bar,2,no\nA,Swarf,1,yes",
        "Product,BoM Lines/Component,BoM Lines/Quantity,By-products/By-product\nA,Bar,2,Swarf",
    ],
)
def test_by_products_that_are_left_out_are_named(files, bom):
    problem = files.read({"demand.csv": "item,1\nA,5", "bom.csv": bom})
    assert problem.items == ("A", "Bar") and files.warned(problem, "Swarf")


def test_each_cause_is_said_once_with_a_count_and_a_few_places(files):
    rows = "".join(f"X{at},1,{'two' if at < 2 else 2}\n" for at in range(900))
    unknown, faulty = files.refusal(
        {"demand.csv": f"item,period,quantity\n{rows}", "items.csv": "item\nA"}
    ).splitlines()
    assert unknown.endswith("Likewise in 899 more places, such as cell A3 ('X1'); cell A4 ('X2'); cell A5 ('X3').")
    assert faulty.startswith("demand.csv, cell C2: 'two'") and faulty.endswith("1 more place: cell C3 ('two').")
