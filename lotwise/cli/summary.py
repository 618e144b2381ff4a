"""A plan in a few lines. It needs the reports, which are slow to import, and JSON does not."""

from lotwise.cli.output import columns
from lotwise.reports.customers.order_book import has_named_orders, late_summary
from lotwise.reports.headline import headline, shortage_sentence, violation_sentence
from lotwise.reports.rivals import baseline_of, overload_sentence
from lotwise.reports.service.fill_rates import missed_sentence
from lotwise.reports.shop.stores import overflow_sentence
from lotwise.reports.shop.ways import lot_count, setup_count
from lotwise.reports.week.actions import actions, change_sentence
from lotwise.text.formatting import MODEL_NAMES, cost_labels, count, money
from solver.model.current import has_current
from solver.model.result import Result


def plan_text(result: Result) -> str:
    baseline = baseline_of(result.problem, result.model)
    total, *others = headline(result, baseline)
    parts = [(f"  {label}", money(getattr(result.cost, kind)), "") for kind, label in cost_labels(result.cost).items()]
    lots = f"{count(lot_count(result), 'lot')} with {count(setup_count(result), 'setup')}"
    overflow = overflow_sentence(result)
    lines = [
        f"Overflow: {overflow}" if overflow else "",
        violation_sentence(result),
        shortage_sentence(result),
        missed_sentence(result.problem, result.evaluation),
        *(late_summary(result) if has_named_orders(result.problem) else ()),
        change_sentence(result, actions(result)) if has_current(result.problem) else "",
        f"{MODEL_NAMES[result.model]}, {result.method}: {result.status} after {result.seconds:.1f} s, {lots}",
        columns([total[:3], *parts, *(figure[:3] for figure in others)], "<><"),
        overload_sentence(result.problem, baseline.rival(result)),
    ]
    return "\n".join(filter(None, lines))
