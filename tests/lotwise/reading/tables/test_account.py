"""What is said about a file: enough to check it, and no more."""

import openpyxl
import pytest

import lotwise
from lotwise.cli.output import account_text
from lotwise.data import vocabulary
from lotwise.data.account import accounts_of, assumptions_of, doubts_of, questions_of
from lotwise.data.provenance import stand_ins
from tests.lotwise.reading.tables.trials import WEEKS

ORDERS = """Order,Item,Due date,Qty,Delivered,Status,Colour,Weighting,Priority
S1,A,2027-03-01,15,5,Open,red,3,1
S2,A,2027-03-02,7,0,Cancelled,red,4,2
S3,A,2027-03-09,20,0,Parked,blue,5,2
Total,,,42,5,,,,"""
WORK = "Work order,Item,Qty,Produced qty,Due date\nW1,A,9,5,2027-03-02\nW2,A,6,0,2027-03-09\nW3,A,2,0,2027-06-01"


def test_the_account_gives_rows_columns_and_totals(files):
    problem = files.read({"orders.csv": ORDERS})
    (account,) = accounts_of(problem)
    assert (account.rows, account.quantity) == (2, 30)
    assert [each[:3] for each in account.left_out] == [("of totals", 1, None), ("with Status 'Cancelled'", 1, 7)]
    roles = {role.heading: role[1:] for role in account.roles}
    assert roles["Qty"] == ("Quantity", 42) and roles["Delivered"] == ("Already delivered", 5)
    assert roles["Colour"] == roles["Weighting"] == ("Not used", None)
    assert all(heading in account_text([account], ()) for heading in roles)


def test_questions_come_before_doubts_and_assumptions(files):
    problem = files.read({"orders.csv": ORDERS})
    assert [question.subject for question in questions_of(problem)] == ["'Parked' in 1 row (quantity 20)"]
    (doubt,) = doubts_of(problem)
    assert "This column is not read" in doubt and "'Weighting' (figures)" in doubt
    assert list(problem.warnings[1:]) == [doubt, *assumptions_of(problem)]
    assert not doubts_of(files.read({"orders.csv": ORDERS}, columns={"Weighting": "ignore"}))


def test_an_export_gives_the_account_and_reads_back_whole(files, tmp_path):
    problem = files.read({"orders.csv": ORDERS, "forecast.csv": WEEKS["demand.csv"], "work orders.csv": WORK})
    lotwise.export(lotwise.solve(problem, method="lot-for-lot"), path := tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(path)
    assert "Cancelled" in str(list(book["Rows read"].values)) and "Weighting" in str(list(book["Columns read"].values))
    again = lotwise.read(path)
    assert again == problem and stand_ins(again) and not doubts_of(again)
    assert again.customer_orders["order"].tolist() == ["S1", "S3"]
    assert again.production_orders["started"].tolist() == [True, False]


def test_a_wide_export_gives_one_doubt_that_leads_with_what_matters(files):
    plain = "Net Value,Nettopreis,Currency,Created By,Created On,Customer PO,Ship-to Name,City,Tax Code,Payment Terms"
    headings = [*plain.split(","), *(f"Field {letter}{digit}x" for letter in "ABCDE" for digit in range(9)), "Free Qty"]
    rows = [
        ["A", 1, 5, *(at * 7 + column if column % 5 == 0 else f"text {at}" for column in range(56))] for at in (1, 2)
    ]
    problem = files.read({"orders.xlsx": {"Sheet1": [["Item", "Period", "Qty", *headings], *rows]}})
    (doubt,) = doubts_of(problem)
    assert "plan: 'Free Qty'" in doubt and not any(heading in doubt for heading in plain.split(","))


def test_hidden_rows_are_read_and_named(files):
    book = openpyxl.Workbook()
    for row in (["item", "period", "quantity"], ["A", 1, 5], ["A", 1, 7]):
        book.active.append(row)
    book.active.row_dimensions[3].hidden = True
    problem = files.read({"orders.xlsx": book})
    assert files.demand(problem) == {"A": [12]} and files.warned(problem, "Hidden rows", "1 row: 3")


@pytest.mark.parametrize("second, demand", [("A", {"A": [5]}), ("B", {"A": [5], "B": [5]})])
def test_a_merged_quantity_counts_once_for_an_item(files, second, demand):
    book = openpyxl.Workbook()
    for row in (["item", "period", "quantity"], ["A", 1, 5], [second, 1, None]):
        book.active.append(row)
    book.active.merge_cells("C2:C3")
    problem = files.read({"orders.xlsx": book})
    assert files.demand(problem) == demand and files.warned(problem, "merged over") == (second == "B")


@pytest.mark.parametrize("null", ["NULL", "\\N"])
def test_null_is_an_empty_cell(files, null):
    items = f"item,setup_cost,holding_cost,lead_time,min_lot\nA,5,1,{null},{null}"
    problem = files.read(WEEKS | {"items.csv": items})
    assert problem.lead_time[0] == problem.min_lot[0] == 0 and not problem.warnings


@pytest.mark.parametrize(
    "heading, kind, field",
    [
        ("QtyDelivered", "demand", "done"),
        ("Qté livrée", "demand", "done"),
        ("Data prevista di consegna", "demand", "period"),
        ("Kundennummer", "demand", "customer"),
        ("Ore/pezzo", "routing", "unit_time"),
        ("Pezzi/ora", "routing", "rate"),
        ("Rate (€/h)", "routing", None),
        ("Planned stock", "stock", None),
        ("ID", "demand", "order"),
    ],
)
def test_headings_are_translated_word_by_word(heading, kind, field):
    assert [match.field for match in vocabulary.matches(kind, heading)] == [field] * bool(field)
