from contextlib import closing

from openpyxl import load_workbook
from playwright.sync_api import expect

from lotwise.reading.clean import clean_tables
from lotwise.store import data_sets, plans
from lotwise.store.database import Database
from lotwise.text.formatting import number
from solver.model.problem import Problem
from solver.solve import unsearched


def test_a_planner_plays_the_weeks_and_exports_what_the_page_shows(planner, server):
    problem = Problem.build(["A"], ["W1", "W2"], demand=10, setup_cost=5, holding_cost=1, forecast_error=30)
    with closing(Database(server.folder / "data")) as db:
        scenario = data_sets.create(db, "Brackets", clean_tables(problem))
        plans.add(db, scenario.id, unsearched(problem, "mlclsp", "auto", None))
    planner.visit("what_if")
    planner.as_analyst()
    planner.tab("Play the weeks forward")
    main = planner.page.get_by_test_id("stMain")
    expect(main).to_contain_text("Takes about")
    periods = main.get_by_role("spinbutton", name="Periods to play")
    periods.fill("1")
    periods.press("Enter")
    planner.settle()
    planner.click("Play the weeks")
    expect(main).to_contain_text("20 runs of 1 period with none frozen")
    planner.settle()
    means = {row[0]: row[1] for row in load_workbook(planner.download("Export to Excel"))["Figures"].values}
    expect(main.get_by_role("row").filter(has_text="Units on time")).to_contain_text(
        number(means["Units on time, of 100"], 1)
    )
