"""The decomposition alone, without the mending and polishing that would hide its faults."""

import math
import time

import numpy as np
import pytest

from solver.first_plans.construct import first_plan
from solver.model.instance import instance_of
from solver.model.problem import Problem
from solver.published.pitakaso.colony import Ant
from solver.published.summerauer.decomposition import Size, decompose
from solver.published.summerauer.level import Levels
from solver.run.options import Options
from solver.run.search import Search


def plan_by(size, demand, bom=(), model="mlclsp", share=0.0, formulation="standard", **fields):
    items, periods = np.shape(demand)
    resources = ["M", "N"][: len(fields["unit_time"])]
    problem = instance_of(
        Problem.build(
            list("ABC"[:items]),
            list(map(str, range(periods))),
            resources,
            bom,
            demand=demand,
            overtime_cost=1000,
            **fields,
        )
    )
    options = Options(model, math.inf, 1, 0, 1, None, 4, formulation, "highs")
    search = Search(problem, "ant-system", options, first_plan(problem, model, None), time.perf_counter())
    *_, (plan, planned) = decompose(search, Levels.of(problem), Ant(np.arange(items), share, 0), size)
    plan, evaluation = search.assess(plan)
    assert len(planned) == items and evaluation.feasible and not evaluation.shortage and not evaluation.overtime.any()
    return plan


@pytest.mark.parametrize("formulation", ["standard", "plant-location"])
def test_a_parent_leaves_capacity_for_its_component(formulation):
    plan = plan_by(
        Size(1, 4), [[10] * 4, [0] * 4], [(0, 1, 2)], formulation=formulation,
        setup_cost=[100, 1], holding_cost=1, unit_time=[[1, 0], [0, 1]], capacity=[100, 40],
    )  # fmt: skip
    assert plan.lots[0] == pytest.approx([20, 0, 20, 0])


@pytest.mark.parametrize(("share", "lots"), [(0.0, [10, 10]), (0.5, [20, 0])])
def test_a_parent_is_charged_a_share_of_its_components_setup(share, lots):
    plan = plan_by(
        Size(1, 2), [[10, 10], [0, 0]], [(0, 1, 1)], share=share,
        setup_cost=[5, 12], holding_cost=1, unit_time=[[1, 1]], capacity=100,
    )  # fmt: skip
    assert plan.lots[0] == pytest.approx(lots)


def test_demand_beyond_the_window_is_shifted_into_it():
    plan = plan_by(Size(1, 2), [[0, 0, 0, 0, 45]], holding_cost=1, unit_time=[[1]], capacity=10)
    assert plan.lots[0] == pytest.approx([5, 10, 10, 10, 10])


def test_demand_is_shifted_for_the_hours_of_a_component_that_is_planned_later():
    plan = plan_by(
        Size(1, 2), [[0, 0, 0, 0, 45], [0] * 5], [(0, 1, 1)],
        holding_cost=1, unit_time=[[1, 0], [0, 1]], capacity=[99, 10],
    )  # fmt: skip
    assert plan.lots[1] == pytest.approx([5, 10, 10, 10, 10])


def test_a_window_sees_the_demand_that_its_lots_arrive_for():
    plan = plan_by(Size(1, 2), [[0, 0, 0, 5, 0, 7]], holding_cost=1, lead_time=3, unit_time=[[1]], capacity=10)
    assert plan.lots[0] == pytest.approx([5, 0, 7, 0, 0, 0])


@pytest.mark.parametrize(("setup_cost", "carried"), [([10, 50], [False, True]), ([50, 10], [True, False])])
def test_the_carryover_is_left_to_a_later_item_with_a_dearer_setup(setup_cost, carried):
    plan = plan_by(
        Size(1, 2), [[9, 9]] * 2, model="clspl", setup_cost=setup_cost, holding_cost=20, unit_time=[[1, 1]], capacity=99
    )
    assert plan.carried[:, 1].tolist() == carried
