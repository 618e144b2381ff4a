import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

import lotwise
from lotwise.data.samples import FOLDER
from lotwise.risk.simulation import simulate
from lotwise.risk.variation import Variation
from lotwise.risk.words import of_100
from solver.solve import unsearched


def test_a_planner_stress_tests_a_plan_with_no_forecast_error_and_exports_it(planner, server):
    problem = lotwise.read(FOLDER / "stool_workshop.xlsx")
    result = unsearched(problem, "mlclsp", "auto", None)
    server.store("Stools", result)
    planner.visit("what_if")
    planner.tab("Stress test")
    main, expected = planner.page.get_by_test_id("stMain"), simulate(result, Variation(0, 20, breakdowns=5))
    expect(main).to_contain_text("with a forecast error of 20%.")
    main.get_by_test_id("stButtonGroup").get_by_text("Breakdowns").click()
    expect(main).to_contain_text("breakdowns in 5 of 100 periods")
    planner.settle()
    expect(main).to_contain_text(f"{of_100(expected.fill_rate)} of 100")
    expect(planner.page.locator(".st-key-stock_fan")).to_contain_text("Half of the draws")
    expect(planner.page.locator(".st-key-overtime_chances")).to_contain_text("Saw")
    totals = {
        row[0]: row[2] for row in load_workbook(planner.download("Export to Excel"), read_only=True)["Risk"].values
    }
    assert [totals["Fill rate (%)"], totals["Total cost"]] == pytest.approx([100 * expected.fill_rate, expected.cost])
    planner.visit("what_if")
    planner.tab("Stress test")
    expect(main).to_contain_text("breakdowns in 5 of 100 periods")
