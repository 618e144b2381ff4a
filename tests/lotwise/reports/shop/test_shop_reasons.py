"""Each explanation is held against a hand calculation, every other order, or the plant solved without the cause."""

from dataclasses import replace

import numpy as np
import pytest

from lotwise.reports.pegging import pegs
from lotwise.reports.reasons.choices import why_no_larger, why_this_place, why_this_way
from lotwise.reports.report import Report
from lotwise.reports.shop.running_order import slots
from lotwise.reports.shop.ways import in_rows
from lotwise.reports.timing import lot_reasons
from lotwise.reports.trouble import late_cause, spells
from solver.model.changeovers import order_of
from solver.model.records import CHANGEOVER, records
from solver.rules.evaluate import evaluate
from solver.solve import solve, unsearched
from tests.lotwise.reports.shop.plants import BERRY, MILK, MILK_ON_2, NUT, random_shop, shop_plan
from tests.solver.random_plants import with_batch_rules, with_production_orders

ON_LINE_1 = [[4, 5], [3, 0], [2, 0], [0, 0], [0, 0]]
NONE_IN_D2 = [[4, 0], [3, 0], [2, 0], [0, 0], [0, 0]]


def texts(reasons):
    return [reason.text for reason in reasons]


def test_why_this_line():
    assert texts(why_this_way(shop_plan(), MILK, 0)) == [
        "By Line 2, the plan would cost 8 more, in extra cost of alternatives.",
        "By Buy it would come too late: that takes 1 period.",
    ]
    assert texts(why_this_way(shop_plan(), MILK_ON_2, 1)) == [
        "By Line 1, the plan would cost 10 less, in extra cost of alternatives. A longer search may find that.",
        "By Buy from D1, the plan would cost 10 more, in extra cost of alternatives.",
    ]
    full = shop_plan(capacity=[[20, 4], [20, 20], [20, 20]])
    assert why_this_way(full, MILK_ON_2, 1)[0].text == "By Line 1, it would take 2 h more than Line 1 can work in D2."
    assert not why_this_way(full, NUT, 0)


def test_why_this_order():
    assert texts(why_this_place(shop_plan(), NUT, 0)) == [
        "On Line 1 it is number 3 of 3. The changeover from Milk (Plain) takes 0.5 h. "
        "In the best other place, at the start, the plan would cost 30 more, in setups."
    ]
    assert why_this_place(shop_plan(), BERRY, 0)[0].text.endswith(
        "(Plain), the plan would cost the same: either will do."
    )
    assert "would cost 30 less" in why_this_place(shop_plan(order=(BERRY, NUT, MILK)), NUT, 0)[0].text


def test_an_early_lot_that_fits_the_running_order():
    washes = records(
        CHANGEOVER, before=["Fruit", "Allergen", "Plain"], after=["Plain", "Plain", "Allergen"], cost=[0, 30, 30]
    )
    lots, demand = [[5, 0], [3, 0], [0, 2], [0, 0], [0, 0]], [[0, 5], [3, 0], [0, 2]]
    early = lot_reasons(shop_plan(lots, demand=demand, changeovers=washes), MILK, 0)
    assert early[1].text == "It fits the running order here: in D2 its changeovers would cost 30 more."
    later = shop_plan([[0, 5], *lots[1:]], demand=demand, changeovers=washes)
    assert later.cost.setup == shop_plan(lots, demand=demand, changeovers=washes).cost.setup + 30


def test_a_lot_is_cut_short_only_where_a_larger_one_would_pay():
    def why(**changes):
        return texts(why_no_larger(shop_plan(ON_LINE_1, **changes), MILK, 0))

    lead_in = "Making the lot of D2 with it would save a setup, but "
    assert why(shelf_life=[0, 9, 9]) == [lead_in + "5 would expire, as it keeps for 0 periods."]
    assert why(stores=["Cold"], store=0, store_capacity=3) == [lead_in + "Cold would overflow by 2 in D1."]
    assert why(shelf_life=1) == why(shelf_life=0, holding_cost=3) == []


@pytest.mark.parametrize(
    ("keeping", "ending"),
    [({"shelf_life": 0}, "would expire."), ({"stores": ["Cold"], "store": 0, "store_capacity": 0}, "not fit Cold.")],
)
def test_lateness_for_lack_of_a_crew(keeping, ending):
    ways = shop_plan().problem.ways.copy()
    ways["lead_time"][2] = 2
    result = shop_plan(NONE_IN_D2, capacity=[[20, 20], [20, 20], [20, 0.5]], ways=ways, **keeping)
    text = late_cause(result, MILK, 1).text
    assert text.startswith(
        "The setup crew Fitters has no time to set up Milk in D2: that takes 1 h, and 0.5 h are free"
    )
    assert text.endswith(ending + " Each of its alternatives is held back.")


@pytest.fixture(scope="module", params=range(15))
def first_plan(request):
    problem = with_production_orders(random_shop(request.param, 4), request.param)
    if request.param >= 6:
        problem = with_batch_rules(problem.replace(locked_lots=np.nan), request.param)
    return unsearched(problem, ("mlclsp", "clspl", "plsp")[request.param % 3], "auto", None)


def test_tables_add_up_to_the_evaluation(first_plan):
    report, rows, load = Report(first_plan), in_rows(first_plan), np.zeros(first_plan.problem.capacity.shape)
    np.add.at(load, (report.jobs.resource, report.jobs.period), report.jobs.setup_hours + report.jobs.run_hours)
    assert load == pytest.approx(first_plan.evaluation.load)
    assert report.to_release["Quantity"].sum() == pytest.approx(first_plan.plan.lots.sum())
    assert report.costs.iloc[:, 2].sum() == pytest.approx(report.rival.evaluation.cost.total)
    assert report.shortages["Why"].all() and report.overtime_peaks["Why"].all()
    for way, period in np.argwhere(rows.plan.lots).tolist():
        assert lot_reasons(first_plan, way, period)
        if not rows.problem.level[way]:
            assert sum(peg.quantity for peg in pegs(first_plan, way, period)) == pytest.approx(
                rows.plan.lots[way, period]
            )
        for choice in (each for each in why_this_way(first_plan, way, period) if each.other):
            assert not choice.other.plan.lots[way, period]
            item = rows.problem.product[way]
            assert choice.other.evaluation.arrivals[item] == pytest.approx(rows.evaluation.arrivals[item])
            assert not [rule for rule in choice.other.evaluation.violations if "carr" in rule.message]


def test_no_other_place_beats_the_one_that_is_called_best(first_plan):
    rows = in_rows(first_plan)
    order = order_of(rows.evaluation.sequence).tolist()
    for at, (resource, period, way) in enumerate(order):
        choice = why_this_place(first_plan, way, period)[rows.problem.resources_of[way].index(resource)]
        rest = order[:at] + order[at + 1 :]
        plans = [replace(rows.plan, order=np.array([*rest[:to], order[at], *rest[to:]])) for to in range(len(order))]
        others = [evaluate(rows.problem, rows.model, plan) for plan in plans]
        others = [other for other in others if order_of(other.sequence).tolist() != order]
        assert bool(others) == bool(choice.other)
        if others:
            assert not any(other.feasible and other.beats(choice.other.evaluation) for other in others)
            assert len(slots(rows, resource, period, way)) == len({other.sequence.tobytes() for other in others}) + 1


def lifted(result, limits):
    problem = in_rows(result).problem
    data = {name: getattr(problem, name).copy() for name in ("capacity", "lead_time", "shelf_life", "store")}
    for limit in limits:
        if limit.kind == "resource":
            data["capacity"][limit.resource, limit.periods] += limit.hours
        else:
            name, none = {"lead time": ("lead_time", 0), "shelf life": ("shelf_life", 99), "store": ("store", -1)}[
                limit.kind
            ]
            data[name][problem.product == limit.item if name == "lead_time" else limit.item] = none
    return problem.replace(**data)


@pytest.mark.parametrize("seed", range(8))
def test_without_the_causes_of_lateness_the_plant_serves_better(seed):
    problem, model = random_shop(seed).replace(backlog_cost=np.inf), ("mlclsp", "clspl")[seed // 2 % 2]
    result = solve(problem.replace(initial_stock=problem.initial_stock // 4), model, "exact", 60, threads=1)
    assert result.status == "optimal"
    for item, first, _ in spells(result.evaluation.late):
        cause = late_cause(result, item, first, first)
        assert cause.limits, cause.text
        after = solve(lifted(result, cause.limits), model, "exact", 60, threads=1).evaluation
        assert tuple(np.round(after.service, 5)) < tuple(np.round(result.evaluation.service, 5)), cause
