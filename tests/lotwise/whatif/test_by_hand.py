"""Days count from Monday 1 March 2027, with 8 hours each from Monday to Friday."""

import numpy as np
import pytest

from lotwise.data.changes import apply_changes, changes_from_json, changes_to_json
from lotwise.reports.shop.ways import in_rows, ways_of
from lotwise.store import packing
from lotwise.store.scenarios import usual_name
from lotwise.whatif.by_hand import Place, moved, resized, with_locks
from lotwise.whatif.hand_effects import breaks, others_sentence, price_sentence
from solver.model.problem import Problem, ProblemError
from solver.model.records import WAY, records
from solver.solve import solve, unsearched
from solver.timetable.calendar import period_at, readings_of, steps_of
from tests.solver.shop_plants import mixed_shop_as_given
from tests.solver.timetable.dated_plants import dated_shop, line, plant, timed
from tests.solver.timetable.referee import referee


def after(before, locks):
    locks = changes_from_json(changes_to_json(locks))
    return with_locks(before, apply_changes(before.problem, before.model, locks).problem)


def solved(problem, lots):
    """With the times in the plan, as a search leaves it."""
    return after(timed(problem, lots), [])


@pytest.fixture
def brackets():
    """Two lots of 20, for 200 and 20 of holding."""
    problem = Problem.build(["A"], "1234", ["Press"], demand=10, setup_cost=100, holding_cost=1, unit_time=1, min_lot=5)
    return solve(problem.replace(capacity=20, overtime_cost=9, max_overtime=10), method="exact", threads=1)


@pytest.fixture
def frames():
    """Tubes are cut on Monday and held a day, and frames are welded on Wednesday for an order on Thursday."""
    return solved(line([(0, 3, 8)], hold_days=[0, 1]), [[8, 0], [8, 0]])


def test_a_move_a_split_and_a_new_size_are_priced(brackets):
    earlier = after(brackets, locks := moved(brackets, Place(0, 2), Place(0, 1)))
    assert earlier.plan.lots.tolist() == [[20, 20, 0, 0]] and not breaks(brackets, earlier)
    assert price_sentence(brackets, earlier) == "The plan costs 20 more. It spends 20 more on holding stock."
    assert (usual_name(locks), others_sentence(brackets, earlier)) == (
        "A by hand, period 2",
        "Every other lot stays as it was.",
    )
    split = after(brackets, moved(brackets, Place(0, 0), Place(0, 1), 10))
    assert (split.plan.lots.tolist(), split.cost.total) == ([[10, 10, 20, 0]], 310)
    larger = after(brackets, resized(brackets, Place(0, 0), 25))
    assert (larger.cost.total, breaks(brackets, larger)) == (220 + 20 + 45, ["More overtime on Press."])


def test_what_breaks_is_named_and_mended_around(brackets):
    joined = after(brackets, moved(brackets, Place(0, 2), Place(0, 0)))
    assert breaks(brackets, joined)[0] == "Press needs more overtime in 1 than is allowed."
    later = after(brackets, moved(brackets, Place(0, 2), Place(0, 3)))
    assert breaks(brackets, later) == ["Later than before: 1 order (A due in period 3)."]
    mended = solve(later.problem, method="exact", start=later.plan, threads=1)
    assert mended.plan.lots[0, 2:].tolist() == [0, 20] and not mended.shortage


@pytest.mark.parametrize(("part", "to", "words"), [(3, 1, "5 would keep it"), (20, 1, "less than"), (10, 0, "another")])
def test_a_split_that_cannot_be_is_refused(brackets, part, to, words):
    with pytest.raises(ProblemError, match=words):
        after(brackets, moved(brackets, Place(0, 0), Place(0, to), part))


def test_a_lock_on_one_alternative_leaves_the_rows_of_the_others():
    ways = records(WAY, item=[1, 0, 1, 0], alternative=["x", "x", "y", "y"], extra_cost=[0, 0, 2, 3])
    before = solve(
        Problem.build("AB", "12", demand=5, setup_cost=1, holding_cost=1, ways=ways), method="exact", threads=1
    )
    edited = after(before, moved(before, Place(0, 0), Place(3, 0)))
    assert edited.problem.ways.tolist() == ways.tolist() and edited.cost.total == before.cost.total + 15


def test_mending_leaves_the_lots_that_are_hardly_worth_changing():
    """Two lots of B cost 200, and one 190."""
    problem = Problem.build("AB", "12", demand=10, setup_cost=100, holding_cost=9)
    before = solve(problem, method="lot-for-lot")
    edited = after(before, resized(before, Place(0, 0), 15))
    assert solve(edited.problem, method="exact", threads=1).plan.lots[1].tolist() == [20, 0]
    mended = solve(edited.problem, method="exact", threads=1, start=edited.plan, close_to=before)
    assert mended.plan.lots.tolist() == [[15, 5], [10, 10]]
    assert (mended.status, mended.problem) == ("feasible", edited.problem)


def test_a_lot_on_a_later_day_holds_up_what_it_feeds(frames):
    later = after(frames, moved(frames, Place(1, 0), Place(1, 0, 2)))
    assert later.evaluation.timetable.starts[:, 0].tolist() == pytest.approx([4, 2])
    assert breaks(frames, later) == ["Later than before: 1 order (S1)."]
    assert others_sentence(frames, later) == "1 other lot starts on another day."
    assert packing.unpack_problem(packing.pack_problem(later.problem)) == later.problem != frames.problem


def test_a_lot_that_cannot_start_on_its_day_says_what_it_waits_for(frames):
    (said,) = breaks(frames, after(frames, moved(frames, Place(0, 0), Place(0, 0, 0))))
    assert said.startswith("Frame starts on Wed 3 Mar 2027, not on Mon 1 Mar 2027. Frame waits for the lot of Tube")


def test_a_lot_whose_component_is_gone_is_cut(frames):
    said = breaks(frames, after(frames, moved(frames, Place(1, 0), Place(1, 1, 7))))
    assert said[:2] == [
        "Tube is used in 2027-W09 before it exists.",
        "For lack of components or hours, 1 lot is cut: Frame in the week of Mon 1 Mar 2027 (0 of 8).",
    ]


@pytest.mark.parametrize(("day", "others"), [(0, [1, 2]), (1, [0, 2]), (4, [0, 1])])
def test_mending_keeps_the_day_and_fits_the_rest_around_it(day, others):
    """Three lots of a day each. B is due on the first day that A leaves it, and C on the second."""
    orders = [(0, 4, 8), (1, others[0], 8), (2, others[1], 8)]
    before = solved(plant("ABC", 1, ["Press"], orders=orders, unit_time=1), [[8], [8], [8]])
    edited = after(before, moved(before, Place(0, 0), Place(0, 0, day)))
    mended = solve(edited.problem, "mlclsp", iterations=20, threads=1, start=edited.plan)
    assert int(mended.evaluation.timetable.starts[0, 0] + 1e-6) == day and not any(mended.evaluation.days_late)
    referee(mended)


@pytest.mark.parametrize("seed", range(24))
def test_any_move_gives_a_plan_that_can_be_run_or_says_why_not(seed):
    random, is_dated = np.random.default_rng(seed), seed % 3 > 0
    problem = dated_shop(seed) if is_dated else mixed_shop_as_given(seed)
    before = unsearched(problem, ("mlclsp", "clspl")[seed % 2], "auto", None)
    rows = in_rows(before)
    for way, period in random.permutation(np.argwhere(rows.plan.lots > 0))[:4].tolist():
        to = Place(int(random.choice(ways_of(problem)[rows.problem.product[way]])), int(random.integers(3)))
        if is_dated and (steps := steps_of(rows.problem)[to.way]):
            day = int(random.choice(np.flatnonzero(np.diff(readings_of(rows.problem))[steps[0]])))
            to = Place(to.way, int(period_at(problem, day)), day)
        try:
            edited = after(before, moved(before, Place(way, period), to))
        except ProblemError:
            continue
        found, said = in_rows(edited), " ".join(breaks(before, edited))
        assert "setup" not in said.replace("minimum after a setup", "")
        assert found.evaluation.feasible or said
        if found.evaluation.feasible:
            assert found.plan.lots[to[:2]] >= rows.plan.lots[way, period]
        if found.evaluation.feasible and is_dated:
            referee(edited)
        if found.evaluation.feasible and to.day >= 0:
            runs = found.evaluation.timetable.runs
            start = runs["start"][(runs["way"] == to.way) & (runs["period"] == to.period) & (runs["order"] < 0)].min()
            assert int(start + 1e-6) == to.day or (start > to.day and "not on" in said)
