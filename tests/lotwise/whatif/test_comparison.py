import io

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lotwise.data import changes as c
from lotwise.exports.comparison import export_comparison
from lotwise.reports.comparisons.comparison import by_resource, figures
from lotwise.reports.comparisons.moves import moved_lots
from lotwise.reports.comparisons.race import Entry, race_sentence, race_table
from lotwise.reports.comparisons.verdict import certainty, verdict
from solver.run.offers import best_start, exchange

BEST = [20, 0, 10]


def test_figures_match_a_hand_calculation(planned):
    cases = [planned(BEST), planned([30, 0, 0], c.AddShift("Press", 4, ("W1",), 25))]
    table = figures(cases)
    assert table["Base"].iloc[:5].tolist() == [210, 200, 10, 0, 0]
    assert table["Scenario"].iloc[:5].tolist() == [100 + 30 + 54 + 25, 100, 30, 54, 25]
    assert table.loc["Utilisation (%)"].tolist() == [50, 100 * 30 / 64]
    assert table.loc["Average stock (units)"].tolist() == pytest.approx([10 / 3, 10])
    assert by_resource(cases)["Overtime (h)"].tolist() == [0, 6]


def test_moved_lots_pair_what_went_with_what_came(planned):
    moves = moved_lots(planned(BEST).result, planned([10, 25, 0]).result)
    assert moves.drop(columns="Item").to_numpy().tolist() == [
        [10, "W1", "W2", "1 period later"],
        [10, "W3", "W2", "1 period earlier"],
        [5, "", "W2", "Added"],
    ]


def test_the_moves_turn_one_plan_into_the_other(planned):
    lots = st.lists(st.integers(0, 30), min_size=3, max_size=3)

    @settings(derandomize=True, max_examples=40, deadline=None, database=None)
    @given(lots, lots)
    def check(before, after):
        made = dict(zip(("W1", "W2", "W3", ""), (*before, 0), strict=True))
        for move in moved_lots(planned(before).result, planned(after).result).itertuples():
            made[move.From] -= move.Quantity
            made[move.To] += move.Quantity
        assert list(made.values())[:3] == after

    check()


@pytest.mark.parametrize(
    ("lots", "change", "tone", "headline"),
    [
        ([30, 0, 0], c.TakeDown("Press", ("W2", "W3")), "worse", "It costs 10 more (4.8%). Every order is on time."),
        (BEST, c.TakeDown("Press", ("W2",)), "same", "No difference in cost. Every order is on time."),
        ([0, 30, 0], c.TakeDown("Press", ("W1",)), "trouble", "1 item short, starting with 10 of Bracket in W1."),
        ([30, 0, 0], c.AddShift("Press", 10, cost=20), "better", "save 80 and cost 60, which leaves 20."),
        ([30, 0, 0], c.AddShift("Press", 10, cost=30), "worse", "Not worth it: the extra hours save 80 and cost 90."),
        ([30, 0, 0], c.AddShift("Press", 10, ("W1", "W2")), "better", "Worth it if a shift costs less than 40"),
        (BEST, c.AddShift("Press", 10, ("W3",), 30), "worse", "the extra hours save nothing and cost 30."),
        ([30, 0, 0], c.PriceOvertime("Press", 1), "better", "It saves 70 (33.3%)."),
        (BEST, c.TakeDown("Press", ("W1",)), "trouble", "cannot be compared"),
    ],
)
def test_the_answer(planned, lots, change, tone, headline):
    answer = verdict(planned(BEST), planned(lots, change))
    assert answer.tone == tone
    assert headline in answer.headline


def test_an_answer_says_how_sure_it_is(planned):
    close, loose = planned(BEST, bound=209).result, planned(BEST, bound=189).result
    assert "within 10.0%" in certainty([close, loose])
    assert "could change the answer" in certainty([close, planned(BEST).result])


def test_less_shortage_at_a_higher_cost_is_better_and_says_why(press, planned):
    tight = press.replace(capacity=[[10, 10, 0]], max_overtime=0)
    answer = verdict(planned([10, 10, 0], base=tight), planned([10] * 3, c.AddShift("Press", 10, ("W3",)), base=tight))
    assert answer[:2] == ("better", "Everything would be on time, and the plan costs 100 more.")
    assert "before cost" in answer.detail


def test_using_up_safety_stock_is_not_called_a_saving(press, planned):
    safe = press.replace(safety_stock=5)
    answer = verdict(planned([20, 0, 15], base=safe), planned(BEST, c.LockLot("Bracket", "W3", 10), base=safe))
    assert answer.tone == "worse"
    assert "using up safety stock" in answer.headline


def test_a_relaxation_is_never_dearer_and_luck_is_shared(planned):
    base = planned([10, 10, 10]).result
    roomy = planned([10, 10, 10], c.ScaleCapacity("Press", 150), bound=100).result
    lucky = planned(BEST, c.TakeDown("Press", ("W2",))).result
    shared = exchange([base, roomy, lucky])
    assert [result.cost.total for result in shared] == [210, 210, 210]
    assert shared[1].problem is roomy.problem
    assert shared[1].lower_bound == 100
    assert shared[2] is lucky


def test_a_plan_that_breaks_a_scenarios_rules_is_not_taken_over(planned):
    base = planned(BEST).result
    for change in (c.TakeDown("Press", ("W3",)), c.LockLot("Bracket", "W3", 0)):
        own = planned([10, 20, 0], change).result
        dear = planned([15, 15, 0], change).result
        assert exchange([base, dear])[1] is dear
        assert best_start(own.problem, "mlclsp", [base, dear, own]) is own.plan
        assert best_start(own.problem, "mlclsp", [base]) is base.plan


def test_methods_are_measured_against_the_best_plan_that_fits(planned):
    entries = [
        Entry("dear", planned([10, 10, 10], bound=150).result),
        Entry("best", planned(BEST, bound=189).result),
        Entry("short", planned([20, 0, 0]).result),
        Entry("picky", None, "It needs one level."),
    ]
    table = race_table(entries)
    np.testing.assert_allclose(table["Above best (%)"], [100 * 90 / 210, 0, np.nan, np.nan])
    np.testing.assert_allclose(table["Gap (%)"], [50, 10, np.nan, np.nan])
    assert table["Note"].iloc[-1] == "It needs one level."
    assert "costs 210 and comes from best." in race_sentence(entries)
    assert "less than 189" in race_sentence(entries)


def test_the_workbook_holds_the_answer_and_keeps_names_as_text(planned):
    file = io.BytesIO()
    export_comparison([planned(BEST), planned([30, 0, 0], c.TakeDown("Press", ("W2", "W3")), name="=1+1")], file)
    workbook = openpyxl.load_workbook(file)
    assert [cell.value for cell in workbook["Answers"][3]][:2] == ["=1+1", "Press down in W2 and W3"]
    assert workbook["Answers"]["C3"].value.startswith("It costs 10 more")
    assert [cell.value for cell in workbook["Figures"][2]] == ["Total cost", 210, 220]
    assert [cell.value for cell in workbook["Moved lots"][2]] == [
        "=1+1",
        "Bracket",
        10,
        "W3",
        "W1",
        "2 periods earlier",
    ]
    assert not any(cell.data_type == "f" for sheet in workbook for row in sheet for cell in row)
