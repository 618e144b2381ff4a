import io
from datetime import date

import pytest
from openpyxl import Workbook

from lotwise.data.samples import FOLDER, SAMPLES
from lotwise.exports.workbook import workbook_bytes
from lotwise.keeping import uploads
from lotwise.reading import read
from lotwise.reports.report import Report
from lotwise.store import data_sets, sources
from solver.solve import solve
from tests.lotwise.keeping.desk import PLANT, sales

DEMAND = {"demand.csv": "item,W1,W2\nA,10,20"}
BOM = {"bom.csv": "parent,component,quantity\nA,B,2"}


def cells(file, typed, sheet=""):
    return lambda said: said.with_cells(file, sheet, typed)


def test_reading_anew_keeps_settings_answers_and_edits(desk):
    desk.upload({path.name: path.read_bytes() for path in (FOLDER / "winch_works" / "week-1").iterdir()})
    desk.set(carrying_rate=11, hourly_rates={"": 70}, horizon_length=6, statuses={"demand:parked": "skip"})
    desk.type("items", desk.problem.items[0], "min_lot", "7")
    before = desk.problem
    desk.restart()
    desk.load(desk.read_anew())
    assert desk.problem == before and len(before.periods) == 6 and before.min_lot[0] == 7
    assert (desk.tables.carrying_rate, desk.tables.statuses) == (11, {"demand:parked": "skip"})


def test_another_decimal_mark_changes_the_files_figures_and_not_the_typed_ones(desk):
    upload = desk.offer({"demand.csv": "item;W1;W2\nA;1.200;3.400"})
    desk.say(upload, lambda said: said.with_settings({"decimal": "point"}))
    desk.load(upload)
    desk.type("demand", "A", "W2", "5")
    desk.say(upload := desk.read_anew(), lambda said: said.with_settings({"decimal": "comma"}))
    desk.load(upload)
    assert desk.problem.demand.tolist() == [[1200, 5]]


def test_corrections_outlast_a_restart_and_a_mended_file_takes_only_its_own(desk):
    upload = desk.offer({"demand.csv": "item,W1,W2\nA,10,tbd", "bom.csv": "parent,component,quantity\nA,B,two"})
    desk.say(upload, cells("demand.csv", {"C2": "20"}))
    desk.say(upload, cells("bom.csv", {"C2": "x"}))
    desk.restart()
    assert [each.id for each in sources.waiting(desk.db)] == [upload]
    desk.add(upload, BOM)
    desk.load(upload)
    assert desk.problem.demand[0].tolist() == [10, 20] and desk.problem.bom == ((0, 1, 2),)
    assert not sources.waiting(desk.db)


def test_a_part_number_turned_into_a_date_and_a_faulty_heading_can_be_retyped(desk):
    book = Workbook()
    book.active.title = "Demand"
    for row in (["item", "2027-W09", "2027-W99"], [date(2027, 3, 4), 5, 6], ["B", 1, 2]):
        book.active.append(row)
    book.save(file := io.BytesIO())
    upload = desk.offer({"plan.xlsx": file.getvalue()})
    assert "cell A2" in " ".join(desk.errors(upload))
    desk.say(upload, cells("plan.xlsx", {"A2": "3-4", "C1": "2027-W10"}, "Demand"))
    desk.load(upload)
    assert (desk.problem.items, desk.problem.periods) == (("3-4", "B"), ("2027-W09", "2027-W10"))


@pytest.mark.parametrize(("first", "second"), [(DEMAND, BOM), (BOM, DEMAND)])
def test_files_may_come_one_by_one(desk, first, second):
    upload = desk.offer(first, is_into=False)
    if desk.errors(upload):
        desk.add(upload, second)
        desk.load(upload)
    else:
        desk.load(upload)
        desk.upload(second, is_into=False)
    assert len(data_sets.listed(desk.db)) == 1 and desk.problem.bom == ((0, 1, 2),)


def test_a_table_is_not_replaced_unasked_and_another_plants_files_stay_out(desk):
    desk.upload(DEMAND | BOM)
    assert uploads.take(desk.db, {"new bom.csv": b"parent,component,quantity\nA,B,3"}, desk.id, False)[1] is False
    foreign = desk.offer({"bom.csv": "parent,component,quantity\nX,Y,3"}, is_into=False)
    assert sources.get(desk.db, foreign).data_set_id is None
    desk.release()
    assert sources.get(desk.db, desk.offer({"demand.csv": "item,W1\nX,1"})).data_set_id is None


def test_an_upload_is_loaded_onto_the_newest_data_of_its_own_data_set(desk):
    desk.upload(DEMAND)
    upload, own = desk.offer({"bom.csv": "parent,component,quantity\nA,B,two"}), desk.id
    desk.say(upload, cells("bom.csv", {"C2": "2"}))
    assert not desk.errors(upload)
    desk.type("demand", "A", "W1", "11")
    desk.id = uploads.load_sample(desk.db, SAMPLES[0]).data_set.id
    desk.load(upload)
    assert desk.id == own and desk.problem.demand[0].tolist() == [11, 20] and desk.problem.bom


def test_a_new_file_keeps_the_edits_that_it_does_not_overtake(desk):
    desk.upload(DEMAND | PLANT)
    desk.type("items", "A", "setup_cost", "77")
    desk.type("items", "B", "setup_cost", "88")
    desk.upload({"items 2.csv": "item,setup_cost,holding_cost\nB,60,1\nA,50,2"})
    problem = desk.problem
    assert dict(zip(problem.items, problem.setup_cost, strict=True)) == {"A": 77, "B": 60}
    assert any("replaces 1 edit" in warning for warning in problem.warnings)


def test_last_weeks_file_does_not_come_back_when_the_files_are_read_anew(desk):
    desk.upload(PLANT | {"orders 09.csv": sales({"S1": ("A", 9, 5), "S2": ("A", 11, 6)})["sales orders.csv"]})
    desk.upload({"orders 10.csv": sales({"S2": ("A", 11, 6)})["sales orders.csv"]})
    desk.load(desk.read_anew())
    assert desk.problem.demand.sum() == 6


def test_a_sample_and_a_copy_keep_their_files(desk):
    data_sets.copy(desk.db, uploads.load_sample(desk.db, SAMPLES[0]).data_set)
    desk.id = max(each.id for each in data_sets.listed(desk.db))
    desk.load(desk.read_anew())
    assert desk.problem == read(SAMPLES[0].path)


def test_an_uploaded_export_keeps_its_model(desk):
    desk.upload({"plan.xlsx": workbook_bytes(Report(solve(read(SAMPLES[0].path), "clspl", "lot-for-lot")))})
    assert desk.base.data_set.model == "clspl"


def test_an_older_review_does_not_undo_what_was_said_of_the_files_meanwhile(desk):
    desk.say(
        first := desk.offer({"demand.csv": "item;W1;W2\nA;1.200;3.400"}),
        lambda said: said.with_settings({"decimal": "point"}),
    )
    desk.load(first)
    older = desk.offer(BOM)
    desk.say(newer := desk.read_anew(), lambda said: said.with_settings({"decimal": "comma"}))
    desk.say(newer, cells("demand.csv", {"C2": "7"}))
    desk.load(newer)
    desk.load(older)
    assert desk.problem.demand[0].tolist() == [1200, 7]


def test_typed_master_data_outlasts_the_first_file_of_its_kind(desk):
    desk.upload(DEMAND)
    desk.type("items", "A", "safety_stock", "9")
    desk.type("items", "A", "setup_cost", "5")
    desk.type("items", "A", "holding_cost", "1")
    desk.upload({"items.csv": "item,setup_cost,holding_cost\nA,70,1"})
    assert (desk.problem.safety_stock[0], desk.problem.setup_cost[0]) == (9, 70)
    assert any("replaces 1 edit" in warning for warning in desk.problem.warnings)


def test_edits_outlast_a_workbook_of_the_same_name_with_fewer_sheets(desk):
    def book(**sheets):
        made = Workbook(write_only=True)
        for name, text in sheets.items():
            sheet = made.create_sheet(name)
            for line in text.splitlines():
                sheet.append(line.split(","))
        made.save(file := io.BytesIO())
        return {"export.xlsx": file.getvalue()}

    desk.upload(book(Demand=DEMAND["demand.csv"], Items=PLANT["items.csv"]))
    desk.type("items", "A", "safety_stock", "17")
    desk.upload(book(Demand="item,W2,W3\nA,20,30"))
    desk.load(desk.read_anew())
    desk.upload({"items.csv": PLANT["items.csv"]})
    assert desk.problem.safety_stock[0] == 17 and desk.problem.demand[0].tolist() == [20, 30]
