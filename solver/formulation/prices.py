"""What one more hour of capacity is worth."""

import numpy as np

from solver.formulation.standard import Formulation
from solver.mip.builder import COST
from solver.mip.highs import Effort, run_highs
from solver.mip.ranked import held_at
from solver.model.current import frozen_cells
from solver.model.instance import instance_of, order_flows
from solver.model.models import has_capacity
from solver.model.plan import Plan
from solver.model.problem import Floats, Problem, ProblemError
from solver.model.ways import plan_by_way
from solver.rules.evaluate import evaluate
from solver.rules.misses.tangents import levels_in, with_tangents
from solver.rules.production_orders import excess_hours


def capacity_prices(problem: Problem, model: str, plan: Plan, time_limit: float = 10, goal: int = COST) -> Floats:
    """Resource x period: the cost that an extra hour saves, by the linear program for the plan's setups and order.

    Service is held at the plan's level and lot multiples are relaxed. With `goal=SHORTAGE`, the shortage it saves.
    """
    forced, jammed = order_flows(problem).above_capacity > 0, excess_hours(problem, model) > 0
    problem, plan = instance_of(problem), plan_by_way(problem, plan)
    problem = problem.replace(
        locked_lots=np.where(frozen_cells(problem), plan.lots, problem.locked_lots), change_cost=0
    )
    evaluation = evaluate(problem, model, plan)
    if not evaluation.feasible:
        raise ProblemError("Capacity prices need a plan that fits. Solve with another method first.")
    if not has_capacity(model) or not problem.resources:
        return np.zeros(problem.capacity.shape)
    # The dual of a resource that is just full lies anywhere between the worth of one hour less and one hour more.
    # A sliver of extra capacity picks the latter.
    roomier = problem.replace(capacity=problem.capacity + 1e-5 * (1 + problem.capacity.max(1, keepdims=True)))
    formulation = Formulation(roomier.replace(max_overtime=np.inf), model, evaluation.shortage_limit, order_held=True)
    values = formulation.values_of(plan, evaluation)
    program = with_tangents(formulation, formulation.program, levels_in(formulation, values), evaluation.shortfall)
    program = program.relaxed()
    # Built without overtime limits, so that no big-M stands in for a capacity row and takes its price.
    program.upper[formulation.columns["overtime"]] = problem.max_overtime
    decided = np.append(formulation.program.integer, False)
    decided[formulation.multiples] = False
    for name, columns in formulation.columns.items():
        decided[columns] |= formulation.ties[name] == "order"
    decided = decided[:-1]
    program.lower[decided] = program.upper[decided] = values[decided]
    for service in range(-len(evaluation.rank), goal):
        program = held_at(program, service, evaluation.rank[service])
    duals = run_highs(program, goal, None, Effort(time_limit)).duals
    if duals is None:
        raise ProblemError(f"The capacity prices were not found within {time_limit:g} seconds.")
    # Where production orders alone cause overtime, an hour saves that. Beyond the limit it makes no room for a lot.
    prices = (-duals[formulation.named_rows["capacity"]]).clip(0) * ~jammed
    return np.maximum(prices, problem.overtime_cost[:, None] * forced * (goal == COST)) + 0.0
