"""Small plants on the calendar."""

from datetime import date, timedelta

import numpy as np

from solver.first_plans.runnable import untimed
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.purchases import receipt_lines
from solver.model.records import CUSTOMER_ORDER, records
from solver.model.result import Result
from solver.rules.evaluate import evaluate
from tests.solver.random_plants import with_batch_rules
from tests.solver.shop_plants import mixed_shop_as_given

MONDAY = date(2027, 3, 1)


def in_weeks(problem, **fields):
    """From a Monday on, with work from Monday to Friday."""
    days = np.arange(7 * len(problem.periods))
    usual = {"workdays": days % 7 < 5, "shifts": days % 7 < 5, "period_days": 7, "period_length": 7}
    mondays = [str(MONDAY + timedelta(weeks=week)) for week in range(len(problem.periods) + 1)]
    usual["provenance"] = {"dates": mondays}
    return problem.replace(days=[str(MONDAY + timedelta(at)) for at in days.tolist()], **usual | fields)


def plant(items, weeks, resources, bom=(), orders=(), **fields):
    """`orders` are an item, the day on which it is due, and a quantity."""
    demand, timed = (
        np.zeros((len(items), weeks)),
        {name: fields.pop(name) for name in ("today", "shifts") if name in fields},
    )
    item, day, quantity = np.reshape(orders, (-1, 3)).T.astype(int)
    np.add.at(demand, (item, day // 7), quantity)
    names = [f"S{at + 1}" for at in range(len(item))]
    lines = records(CUSTOMER_ORDER, item=item, period=day // 7, day=day % 7, quantity=quantity, order=names)
    usual = {
        "setup_cost": 10,
        "holding_cost": 1,
        "capacity": 40,
        "max_overtime": 0,
        "demand": demand,
        "customer_orders": lines,
    }
    fields.setdefault("lead_time", np.add(fields.get("lead_days", 0), fields.get("hold_days", 0)) // 7)
    periods = [f"2027-W{9 + week:02}" for week in range(weeks)]
    return in_weeks(Problem.build(items, periods, resources, bom, **usual | fields), **timed)


def timed(problem, lots, model="mlclsp"):
    """The result of these lots, at the times that the evaluator finds."""
    plan = untimed(Plan.from_lots(np.array(lots, float)))
    return Result(problem, model, "auto", "feasible", 1.0, plan, evaluate(problem, model, plan), None)


def line(orders, **fields):
    """Tubes are cut and then welded into frames, at an hour a piece."""
    routing = {"unit_time": [[0, 1], [1, 0]]} | fields
    return plant(["Frame", "Tube"], 2, ["Saw", "Welder"], [(0, 1, 1)], orders, **routing)


def dated_shop(seed):
    """With a mix of all rules, uneven days, and lead times, holds and orders to the day."""
    random, problem = np.random.default_rng([seed, 23]), mixed_shop_as_given(seed, 5, 5, orders=0.4)
    problem = with_batch_rules(problem.replace(locked_lots=np.nan), seed) if seed % 3 == 2 else problem
    items = len(problem.items)

    def sometimes(chance, *values):
        return random.choice(values, items) * (random.random(items) < chance)

    lead, hold = sometimes(0.4, 1, 2, 3, 9) * (problem.lead_time == 0), sometimes(0.25, 1, 2)
    orders, receipts, decided = (
        problem.customer_orders.copy(),
        receipt_lines(problem).copy(),
        problem.production_orders.copy(),
    )
    if not len(orders):
        item, period = np.nonzero(problem.demand)
        orders = records(CUSTOMER_ORDER, item=item, period=period, quantity=problem.demand[item, period], order="S")
    orders["day"], receipts["day"] = random.integers(-1, 5, len(orders)), random.integers(0, 5, len(receipts))
    decided = decided.astype([(name, "U4" if name == "order" else kind) for name, kind in decided.dtype.descr])
    decided["order"], decided["start_day"] = (
        [f"W{at}" for at in range(len(decided))],
        random.integers(0, 4, len(decided)),
    )
    shifts = (np.arange(35) % 7 < random.choice([5, 5, 6, 7], (3, 1))) * random.choice(
        [0, 0.5, 1], (3, 35), p=[0.06, 0.06, 0.88]
    )
    return in_weeks(
        problem, shifts=shifts, today=int(random.choice([0, 0, 2])), lead_days=lead, hold_days=hold,
        lead_time=problem.lead_time + (lead + hold) // 7, whole_lots=seed % 4 == 1,
        step=random.permutation(3)[:, None] * problem.uses,
        customer_orders=orders, purchase_orders=receipts, production_orders=decided,
    )  # fmt: skip
