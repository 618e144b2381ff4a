"""Every stated cause is lifted, the plant is solved exactly again, and the plan must get better."""

import numpy as np
import pytest

from lotwise.reports.reasons.lack import late_cause, planned_backlog, safety_cause
from lotwise.reports.reasons.overtime import overtime_cause
from lotwise.reports.shop.ways import in_rows
from lotwise.reports.timing import _needed_parts, lot_reasons
from lotwise.reports.trouble import spells
from solver.model.current import frozen_cells
from solver.model.models import MODELS
from solver.rules.evaluate import evaluate
from solver.solve import solve
from tests.solver.random_plants import random_plant, with_priorities, with_production_orders

SEEDS = range(16)
LIFTED = "capacity", "lead_time", "locked_lots", "backlog_cost", "min_lot", "lot_multiple", "setup_cost", "setup_time"


def best(problem, model):
    result = solve(problem, model, "exact", 60, threads=1)
    assert result.status == "optimal"
    return result


@pytest.fixture(scope="module", params=SEEDS)
def result(request):
    seed = request.param
    problem = random_plant(seed, periods=4)
    problem = problem.replace(capacity=problem.capacity // 2.5, safety_stock=np.maximum(problem.safety_stock, seed % 3))
    if seed % 5 == 3:
        problem = with_production_orders(with_priorities(problem, seed), seed)
    model = MODELS[seed % 4] if seed % 8 < 4 else "mlclsp"
    if seed % 5 in (1, 4):
        current = best(problem.replace(demand=np.roll(problem.demand, 1, 1)), model).plan.lots
        problem = problem.replace(current_lots=current, frozen_periods=seed % 3, change_cost=30)
    return best(problem, model)


def lifted(result, limits):
    """The problem and the model without these limits, and with all others."""
    problem, model = result.problem, result.model
    data = {name: getattr(problem, name).copy() for name in (*LIFTED, "holding_cost")}
    data["locked_lots"] = np.where(frozen_cells(problem), result.plan.lots, problem.locked_lots)
    for kind, item, periods, resource, hours, *_ in limits:
        if kind == "resource":
            beyond = result.evaluation.load - problem.capacity - problem.max_overtime
            data["capacity"][resource, periods] += hours + beyond[resource, periods].clip(0)
        elif kind == "lead time":
            data["lead_time"][item] = 0
        elif kind in ("lock", "freeze"):
            data["locked_lots"][item, periods] = np.nan
        elif kind == "steady":
            data["change_cost"] = 0
        elif kind == "changeover":
            model = "clspl"
        elif kind == "backlog":
            data["backlog_cost"][item] = 1e6
        elif kind == "lot rule":
            data["min_lot"][item] = data["lot_multiple"][item] = 0
        elif kind in ("setup", "carryover"):
            data["setup_cost"][item] = data["setup_time"][:, item] = 0
        elif kind == "components":
            data["holding_cost"][[component for component, _ in problem.components_of[item]]] = 0
        else:
            assert kind == "stock"
    return problem.replace(frozen_periods=0, **data), model


def serves_better(one, other):
    differences = [mine - theirs for mine, theirs in zip(one.service, other.service, strict=True)]
    return next((difference < 0 for difference in differences if abs(difference) > 1e-5), False)


def test_lateness(result):
    for item, first, last in spells(result.evaluation.late):
        for due in {first, last}:
            cause = late_cause(result, item, due, due)
            assert cause.limits, cause.text
            after = best(*lifted(result, cause.limits)).evaluation
            less_late = after.late[item].sum() < result.evaluation.late[item].sum() - 1e-5
            chosen = planned_backlog(result)[item, due]
            assert serves_better(after, result.evaluation) or (chosen and less_late), cause


def test_safety_stock(result):
    for item, first, _ in spells(result.evaluation.below_safety):
        cause = safety_cause(result, item, first)
        assert cause.limits, cause.text
        assert serves_better(best(*lifted(result, cause.limits)).evaluation, result.evaluation), cause


def test_overtime(result):
    """With the cause lifted and only this resource's overtime to pay for, it needs less, and serves as well."""
    for resource, period in np.argwhere(result.evaluation.overtime > 1e-3):
        cause = overtime_cause(result, resource, period)
        problem, model = lifted(result, cause.limits)
        most = problem.max_overtime.copy()
        most[resource] = np.minimum(most[resource], result.evaluation.overtime[resource])
        price = np.arange(len(problem.resources)) == resource
        free = dict.fromkeys(["setup_cost", "holding_cost"], 0)
        free["backlog_cost"] = np.where(np.isfinite(problem.backlog_cost), 0, np.inf)
        after = best(problem.replace(overtime_cost=price, max_overtime=most, **free), model).evaluation
        less = after.overtime[resource].sum() < result.evaluation.overtime[resource].sum() - 1e-5
        assert less or serves_better(after, result.evaluation), cause


def test_early_lots(result):
    """With the reasons lifted, a plan whose lot is only what is needed then is at least as good as this one."""
    for item, period in np.argwhere(result.plan.lots):
        reasons = [reason for reason in lot_reasons(result, item, period) if reason.kind != "late"]
        limits = [limit for reason in reasons for limit in reason.limits]
        if not limits:
            continue
        problem, model = lifted(result, limits)
        locks = problem.locked_lots.copy()
        locks[item, period] = _needed_parts(in_rows(result), item, period).get(period, 0)
        after = best(problem.replace(locked_lots=locks), model).evaluation
        before = evaluate(problem.replace(capacity=result.problem.capacity), model, result.plan)
        assert not before.beats(after), (item, period, reasons)
