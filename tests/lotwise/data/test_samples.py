import pytest

from lotwise import export
from lotwise.data.samples import FOLDER, SAMPLES
from lotwise.reading import read
from lotwise.reports.open_orders import order_advice
from sample_data.dairy import dairy
from sample_data.generate import bicycle_factory, pump_plant, stool_workshop
from sample_data.soap_works import soap_works
from solver.solve import unsearched
from solver.timetable.calendar import without_timetable


@pytest.mark.parametrize(
    ("sample", "make"), list(zip(SAMPLES[:4], (stool_workshop, bicycle_factory, pump_plant, dairy), strict=True))
)
def test_a_sample_is_as_generated_and_described_and_can_be_met(sample, make):
    problem = read(sample.path)
    assert without_timetable(problem) == make() and not problem.warnings
    size = f"{len(problem.items)} items, {len(problem.resources)} resources, {len(problem.periods)} "
    assert sample.description.startswith(size)
    baseline = unsearched(make(), "mlclsp", "auto", None).evaluation
    assert baseline.feasible and not any(baseline.rank[:-1])


@pytest.mark.parametrize("today", ["2026-12-31", "2027-02-10", "2027-03-10", "2027-05-05"])
def test_samples_are_the_same_whatever_the_date(today, monkeypatch):
    winches = sorted((FOLDER / "winch_works" / "week-1").iterdir())
    sources = [[sample.path] for sample in SAMPLES if sample.name != "Pump plant"] + [winches]
    before = [read(*paths) for paths in sources]
    monkeypatch.setenv("LOTWISE_TODAY", today)
    assert [read(*paths) for paths in sources] == before


def test_the_soap_works_is_as_generated_and_described_and_its_export_reads_back(tmp_path):
    soap_works().save(tmp_path / "soap.xlsx")
    problem = read(SAMPLES[4].path)
    assert problem == read(tmp_path / "soap.xlsx") and SAMPLES[4].description.startswith("15 items, 2 resources, 13")
    assert problem.shape == (15, 13) and problem.capacity[0, 4:9].tolist() == [32, 32, 40, 16, 32]
    export(result := unsearched(problem, "mlclsp", "auto", None), tmp_path / "plan.xlsx")
    assert read(tmp_path / "plan.xlsx") == problem
    assert {(each.order, each.action) for each in order_advice(result)} >= {("PO-71", "expedite"), ("PO-73", "cancel")}
