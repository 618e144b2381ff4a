from contextlib import closing

import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

import lotwise
from lotwise.data.samples import FOLDER
from lotwise.reading.clean import clean_tables
from lotwise.risk.simulation import simulate
from lotwise.risk.variation import Variation
from lotwise.risk.words import of_100
from lotwise.store import data_sets, plans
from lotwise.store.database import Database
from solver.solve import unsearched


def test_a_planner_stress_tests_a_plan_with_no_forecast_error_and_exports_it(planner, server):
    problem = lotwise.read(FOLDER / "stool_workshop.xlsx")
    result = unsearched(problem, "mlclsp", "auto", None)
    with closing(Database(server.folder / "data")) as db:
        plans.add(db, data_sets.create(db, "Stools", clean_tables(problem)).id, result)
    planner.visit("risk")
    main, expected = planner.page.get_by_test_id("stMain"), simulate(result, Variation(0, 20, breakdowns=5))
    expect(main).to_contain_text("with a forecast error of 20%.")
    main.get_by_text("Breakdowns", exact=True).first.click()
    expect(main).to_contain_text("breakdowns in 5 of 100 periods")
    planner.settle()
    expect(main).to_contain_text(f"{of_100(expected.fill_rate)} of 100")
    expect(planner.page.locator(".st-key-stock_fan")).to_contain_text("Half of the draws")
    expect(planner.page.locator(".st-key-overtime_chances")).to_contain_text("Saw")
    totals = {
        row[0]: row[2] for row in load_workbook(planner.download("Export to Excel"), read_only=True)["Risk"].values
    }
    assert [totals["Fill rate (%)"], totals["Total cost"]] == pytest.approx([100 * expected.fill_rate, expected.cost])
