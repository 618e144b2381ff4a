"""Questions and remedies under shop rules. The best plan runs white and then black on line 1 in both weeks, for 10."""

from dataclasses import replace

import numpy as np
import pytest

from lotwise.data import changes as c
from lotwise.data.points import Case
from lotwise.reports.comparisons.comparison import OVERFLOW, by_resource, figures
from lotwise.reports.comparisons.moves import moved_lots, moved_work
from lotwise.reports.comparisons.verdict import verdict
from lotwise.reports.customers.promises import promise_of, safe_sentence
from lotwise.reports.customers.remedies import effect_sentence, ranked
from lotwise.store.packing import pack_result, unpack_result
from lotwise.whatif.overrides import freeze, with_change
from lotwise.whatif.promise import find_promise
from lotwise.whatif.remedies.search import find_remedies
from solver.model.instance import instance_of
from solver.model.problem import ProblemError
from solver.model.records import CHANGEOVER, PRODUCTION_ORDER, listed, records
from solver.rules.evaluate import evaluate
from solver.run.offers import offer, serves_as_well
from tests.lotwise.whatif.shop import PAINT, best, changed, lots_of

EXACT = {"method": "exact", "threads": 1}
DOWN = c.TakeDown("Line 1", ("W2",))
STORED = PAINT.replace(stores=["Shed"], store_capacity=2, store=[-1, 0])


def case(*changes, base=PAINT):
    return Case("; ".join(change.describe() for change in changes) or "Base", changes, 0, best(*changes, base=base))


def remedies(*trouble, base=PAINT):
    before = best(base=base)
    unaided, *trials = find_remedies(before, best(*trouble, base=base), **EXACT)
    found = ranked(before, unaided.result, trials)
    for remedy in found:
        chosen = c.apply_changes(base, "mlclsp", [*trouble, *remedy.case.changes])
        evaluation = evaluate(chosen.problem, "mlclsp", remedy.case.result.plan)
        assert evaluation.feasible
        assert evaluation.cost.total + chosen.extra_cost == pytest.approx(unaided.result.cost.total + remedy.cost)
    return {remedy.title: remedy for remedy in found}


def test_the_work_of_a_line_that_is_down_moves_and_is_told():
    # Line 1 makes both weeks' black in W1 and holds half, for 12. All white moves to line 2, for 16.
    before, after = best(), best(DOWN)
    assert (before.cost.total, after.cost.total) == pytest.approx((10, 28))
    assert moved_work(before, after, ("Line 1",)) == "From Line 1 to Line 2: 8 of White."
    assert moved_lots(before, after).round(6).values.tolist() == [
        ["White", 4, "W1", "W1", "Line 1", "Line 2", "Other line"],
        ["White", 4, "W2", "W2", "Line 1", "Line 2", "Other line"],
        ["Black", 4, "W2", "W1", "Line 1", "Line 1", "1 period earlier"],
    ]


def test_an_added_line_has_the_routes_changeovers_and_crew_but_not_the_breakdown():
    own = listed(CHANGEOVER, [("Line 1", *row[1:]) for row in PAINT.changeovers.tolist()])
    base = PAINT.replace(changeovers=own, setup_crew=[1, -1], demand=[[5, 0], [4, 0]])
    changes = c.TakeDown("Line 1"), c.AddLine("Line 3", "Line 1", 7)
    result = best(*changes, base=base)
    assert lots_of(result) == [("White", 1, 5, "Line 3"), ("Black", 1, 4, "Line 3")]
    assert result.cost.total == pytest.approx(5)
    assert result.evaluation.load[:, 0] == pytest.approx([0, 1, 10])
    assert c.apply_changes(base, "mlclsp", changes).extra_cost == 14


def test_a_plain_plant_gets_alternatives_and_plans_pass_both_ways(press):
    base = press.replace(demand=[[0, 50, 0]], max_overtime=0)
    plain, wider = case(base=base), case(c.AddLine("Press 2", "Press"), base=base)
    assert (plain.result.shortage, wider.result.shortage) == pytest.approx((10, 0))
    assert by_resource([plain, wider])["Resource"].tolist() == ["Press", "Press", "Press 2"]
    assert "From Press to Press 2" in moved_work(plain.result, wider.result)
    assert offer(plain.result, wider.result) is plain.result
    idle = best(c.AddLine("Press 2", "Press"), c.LockLot("Bracket", "W1", 0), c.LockLot("Bracket", "W2", 0), base=base)
    taken = offer(replace(idle, problem=wider.result.problem), plain.result)
    stored = unpack_result(pack_result(taken), lambda _: taken.problem)
    assert stored.plan.by_way.lots == pytest.approx(np.array([[20, 20, 10], [0, 0, 0]]))


@pytest.mark.parametrize(("lead_time", "cost"), [(0, 30 * 2), (1, 100 + 20 * 2)])
def test_buying_is_chosen_where_it_pays_and_arrives_in_time(press, lead_time, cost):
    result = best(c.BuyIn(("Bracket",), 2, lead_time, 0), base=press.replace(holding_cost=3))
    assert result.cost.total == pytest.approx(cost)
    assert moved_work(best(base=press), result) == f"From Press to buying: {30 - 10 * lead_time} of Bracket."


def test_changeovers_shorten_only_on_the_chosen_line():
    both = changed(c.AddLine("Line 3", "Line 1"), base=PAINT.replace(setup_time=[[2, 2], [0, 0]], demand=[[2, 0]] * 2))
    for line, hours, cost in (("Line 1", 1 + 0.5, 2.5), ("Line 3", 2 + 1, 5)):
        locks = c.LockLot("White", "W1", 2, line), c.LockLot("Black", "W1", 2, line.replace("Line 1", ""))
        result = best(c.ShortenChangeovers(("Line 1",), 50, True), *locks, base=both)
        assert (result.evaluation.setup_time.sum(), result.cost.total) == pytest.approx((hours, cost))


@pytest.mark.parametrize(
    "change",
    [
        c.AddLine("Line 2", "Line 1"), c.AddLine("New", "Line 9"), c.BuyIn(("Red",), 1, 1), c.BuyIn(("White",), 1, 0.5),
        c.ShortenChangeovers((), 100), c.ResizeStore("Shed", 5), c.LockLot("White", "W1", 1, "Line 9"),
        c.Freeze(("W1",), (("White", "W1", 4, "Line 9"),)),
    ],
)  # fmt: skip
def test_a_change_that_does_not_fit_alters_nothing(change):
    variant = c.apply_changes(PAINT, "mlclsp", [change])
    assert variant.misfits and variant.problem == PAINT


def test_overflow_is_compared_and_comes_before_cost():
    base = STORED.replace(initial_stock=[0, 9])
    small, big = case(base=base), case(c.ResizeStore("Shed", 5), base=base)
    assert figures([small, big]).loc[OVERFLOW].tolist() == pytest.approx([3, 0])
    assert verdict(small, big).headline == "All stock would fit its store, and the plan costs the same."
    assert verdict(big, small).headline.startswith("Shed would overflow by 3 in W1")
    assert not serves_as_well(small.result, big.result)


def test_a_lot_is_locked_or_forbidden_on_one_line_and_the_others_stay_free():
    forbidden = lots_of(best(c.LockLot("White", "W1", 0, "Line 1")))
    assert ("White", 1, 4, "Line 2") in forbidden and ("White", 2, 4, "Line 1") in forbidden
    locked = best(c.LockLot("White", "W1", 1, "Line 2"))
    assert {("White", 1, 1, "Line 2"), ("White", 1, 3, "Line 1")} <= set(lots_of(locked))
    assert best(c.LockLot("White", "W1", 0)).shortage == pytest.approx(4)
    changes = with_change([c.LockLot("White", "W1", 0, "Line 1")], c.LockLot("White", "W1", 2, "Line 2"))
    assert instance_of(changed(*changes)).locked_lots[[0, 2], 0].tolist() == [0, 2]
    assert len(with_change(changes, c.LockLot("White", "W1", 0))) == 1


def test_a_freeze_keeps_lots_on_their_lines_in_an_order_that_fits():
    assert best(freeze(best(DOWN), 2)).cost.total == pytest.approx(28)
    assert best(freeze(best(), 2)).cost.total == pytest.approx(10)
    with pytest.raises(ProblemError, match="cannot hold together: White locked at 5 in W1; Black locked at 5 in W1"):
        best(c.LockLot("White", "W1", 5, "Line 1"), c.LockLot("Black", "W1", 5))


def test_subcontracted_lots_and_orders_leave_the_line_that_is_down():
    base = PAINT.replace(production_orders=records(PRODUCTION_ORDER, item=1, period=0, quantity=3))
    found = remedies(c.TakeDown("Line 1", ("W1",)), base=base)["Subcontract 4 h of Line 1 in W1"].case.result
    assert ("Black", 1, 1, "Subcontractor for Line 1") in lots_of(found)
    assert found.evaluation.load[:, 0] == pytest.approx([0, 4, 4])


def test_a_bigger_store_lets_work_move_ahead_of_a_breakdown():
    remedy = remedies(DOWN, base=STORED)["Enlarge Shed from 2 to 3"]
    assert remedy.case.result.evaluation.stored.max() == pytest.approx(3)
    assert remedies(DOWN, base=STORED.replace(store_capacity=3))["Enlarge Shed from 3 to 4"].saved == 1


def test_overflow_alone_gets_a_remedy():
    found = remedies(c.ResizeStore("Shed", 2), base=STORED.replace(store_capacity=9, initial_stock=[0, 9]))
    assert effect_sentence(found["Enlarge Shed from 2 to 5"]).startswith("Cuts the overflow by 3 and costs no more.")


def test_crew_hours_and_shorter_changeovers_help_where_the_crew_is_short():
    base = PAINT.replace(
        resources=["Line 1", "Crew"], ways=PAINT.ways[:0], way_routes=PAINT.way_routes[:0], demand=[[4, 0]] * 2,
        holds_setup=[1, 0], setup_crew=[1, -1], capacity=[10, 1],
    )  # fmt: skip
    found = remedies(c.ScaleCapacity("Crew", 80), base=base)
    assert found["Shorten changeovers on Line 1 by 25%"].saved == found["Work 0.2 h of overtime on Crew"].saved == 1


def test_buying_is_a_last_resort(press):
    base = press.replace(demand=[[0, 20, 0]], max_overtime=0, setup_cost=0)
    found = remedies(c.RushOrder("Bracket", "W2", 60), base=base)
    assert found["Buy Bracket as well"].case.changes == (c.BuyIn(("Bracket",), 9, 1),)
    assert not found["Buy Bracket as well"].case.result.shortage


def test_an_order_is_promised_on_the_other_line_inside_a_freeze_of_this_one():
    start = best(c.LockLot("White", "W1", 4, "Line 1"))
    cases = find_promise(start, c.RushOrder("White", "W1", 9, "R", 0), **EXACT)
    assert safe_sentence(promise_of(cases)).startswith("Promise W1, as wished")
    assert ("White", 1, 9, "Line 2") in lots_of(cases[1].result)
