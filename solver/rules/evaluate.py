"""The one evaluator: it hands a plan to every rule in turn, and where it has days, times its lots first."""

from solver.model.evaluation import Evaluation, Timetable
from solver.model.instance import evaluation_by_item, instance_of
from solver.model.models import has_capacity
from solver.model.plan import Plan
from solver.model.problem import Instance, Problem
from solver.model.ways import plan_by_way
from solver.rules.frame.ledger import Ledger
from solver.rules.rulebook import RULES
from solver.timetable.arrivals import purchase_arrivals
from solver.timetable.scheduler import Scheduler


def evaluate(problem: Problem, model: str, plan: Plan) -> Evaluation:
    if not isinstance(problem, Instance):
        return evaluation_by_item(problem, model, evaluate(instance_of(problem), model, plan_by_way(problem, plan)))
    if not is_timed(problem, model, plan):
        return _judged(Ledger(problem, model, plan)).closed()
    ledger = on_paper(problem, model, plan)
    scheduler = Scheduler(problem, plan, ledger.closed())
    if timetable := scheduler.timetable():
        return timed(problem, model, plan, timetable)
    ledger.forbid_for_lack_of_time("The lot of {} in {} cannot be finished within its period.", scheduler.misfits)
    return ledger.closed()


def is_timed(problem: Problem, model: str, plan: Plan) -> bool:
    return bool(problem.days) and has_capacity(model) and plan.starts is not None


def timed(problem: Instance, model: str, plan: Plan, timetable: Timetable) -> Evaluation:
    return _judged(Ledger(problem, model, plan, timetable.arrives, timetable)).closed()


def on_paper(problem: Instance, model: str, plan: Plan) -> Ledger:
    """By periods alone, but with each purchase in the period in which it arrives."""
    return _judged(Ledger(problem, model, plan, purchase_arrivals(problem, plan)))


def _judged(ledger: Ledger) -> Ledger:
    for rule in RULES:
        rule.judge(ledger)
    return ledger
