"""Moving, splitting or resizing the chosen lot, and what has come of that."""

from functools import lru_cache, partial

import numpy as np
import streamlit as st

from lotwise.data.changes import LockLot
from lotwise.reports.shop.ways import alternatives, in_rows, lots_of, ways_of
from lotwise.store.records import Scenario
from lotwise.text.dates import day_words
from lotwise.text.formatting import escape_markdown, quantity
from lotwise.ui.common import asking, workspace
from lotwise.ui.common.widgets import period_names
from lotwise.whatif.by_hand import BY_HAND, Place, moved, resized
from lotwise.whatif.hand_effects import breaks, others_sentence, price_sentence
from lotwise.whatif.quick import quick_seconds
from solver.model.problem import ProblemError
from solver.model.result import Result
from solver.timetable.calendar import INSTANT, bounds_of, period_at, readings_of, steps_of

_MOVE, _SPLIT, _RESIZE = "Move", "Split", "Resize"
_MENDING = 2  # times the quick search


def hand_form(scenario: Scenario, item: int, period: int) -> Place | None:
    """Returns where the lot now is, once it has been changed."""
    st.markdown("**Change it by hand**")
    if (result := asking.own_plan(scenario)) is None:
        st.caption("This needs a plan that is up to date. Solve first.")
        return None
    lots, unit = lots_of(result, item, period) or {item: 0.0}, result.problem.units[item]
    key = f"hand-{scenario.id}-{scenario.plan_id}-{item}-{period}"
    way = next(iter(lots))
    if len(lots) > 1:
        way = st.selectbox("Lot", lots, 0, lambda at: f"{_line(result, at)} · {quantity(lots[at], unit)}", key)
    lot, key, act, size = Place(way, period), f"{key}-{way}", _RESIZE, None
    if lots[way]:
        acts = (_MOVE, _SPLIT, _RESIZE)
        act = st.segmented_control("Change", acts, default=_MOVE, required=True, label_visibility="collapsed")
    with st.container(horizontal=True):
        if act != _MOVE:
            step = float(in_rows(result).problem.lot_multiple[way]) or 1.0
            label, usual = ("Quantity", lots[way]) if act == _RESIZE else ("Split off", lots[way] / 2 // step * step)
            about = "0 takes the lot out." if act == _RESIZE else None
            size = st.number_input(label, None, None, float(f"{usual:.12g}"), step, "%g", f"{key}-{act}", about)
        to = lot if act == _RESIZE else _target(result, lot, f"{key}-{act}", is_later=act == _SPLIT)
    if not st.button(f"{act} the lot" if lots[way] else "Add a lot", type="primary", icon=":material/pan_tool_alt:"):
        return None
    try:
        locks = resized(result, lot, size or 0.0) if act == _RESIZE else moved(result, lot, to, size)
        asking.change_by_hand(scenario, result, locks)
    except ProblemError as error:
        st.error(escape_markdown(str(error)), icon=":material/error:")
        return None
    return to


def _target(result: Result, lot: Place, key: str, is_later: bool) -> Place:
    """A lot with a run goes to a day on which its first resource works, and any other to a period.

    The fields open on where the lot is or, if `is_later`, on the next period.
    """
    rows, way, timetable = in_rows(result).problem, lot.way, result.evaluation.timetable
    if len(ways := ways_of(result.problem)[rows.product[way]]) > 1:
        way = st.selectbox("Line", ways, ways.index(way), partial(_line, result), f"{key}-line") or ways[0]
    if timetable and (steps := steps_of(rows)[way]):
        days = np.flatnonzero(np.diff(readings_of(rows))[steps[0]]).tolist()
        usual = bounds_of(rows)[lot.period + 1] if is_later else int(timetable.starts[lot[:2]] + INSTANT)
        now = int(np.searchsorted(days, usual).clip(max=len(days) - 1))
        day: int = st.selectbox("Start on", days, now, lambda at: day_words(rows.days[at]), f"{key}-{way}-day")
        return Place(way, int(period_at(rows, day)), day)
    label = st.selectbox(
        "Start in",
        result.periods,
        min(lot.period + is_later, len(result.periods) - 1),
        period_names(result.problem),
        f"{key}-period",
    )
    return Place(way, result.periods.index(label))


def _line(result: Result, way: int) -> str:
    rows = in_rows(result).problem
    route = " + ".join(rows.resources[at] for at in rows.resources_of[way])
    return route or alternatives(result.problem)[way] or "Bought in"


def show_effects(scenario: Scenario) -> None:
    """For a draft that is made by locks alone, against the plan before the first of them."""
    origin = scenario
    while not origin.kept and all(isinstance(each, LockLot) for each in asking.new_changes(origin)):
        origin = asking.asked_in(origin)
    if origin == scenario or not (before := asking.own_plan(origin)) or not (after := asking.own_plan(scenario)):
        return
    price, broken = _effects(before, after)
    locks, is_mended = (
        [each.describe() for each in scenario.changes if each not in origin.changes],
        after.method != BY_HAND,
    )
    unmended = [run for run in workspace.runs(scenario) if run.method == BY_HAND and is_mended]
    with st.container(border=True, key="by_hand", gap="xsmall"):
        title = "Changed by hand, and mended" if is_mended else "Changed by hand"
        st.markdown(f"**{title}.** {escape_markdown('. '.join(locks))}.  \n{escape_markdown(price)}")
        if broken:
            st.error("  \n".join(map(escape_markdown, broken)), icon=":material/error:")
        else:
            st.success("Nothing breaks.", icon=":material/check_circle:")
        with st.container(horizontal=True):
            about = "Plans again, with every lot that you have changed held as it is."
            if st.button("Mend the rest around it", help=about, type="primary" if broken else "secondary"):
                seconds = _MENDING * quick_seconds(after.problem)
                workspace.start_solve(scenario, seconds, start=after.plan, close_to=before)
                st.rerun()
            if unmended:
                st.button("Undo the mending", icon=":material/undo:", on_click=workspace.use_plan, args=(unmended[0],))
            elif st.button("Undo", icon=":material/undo:", help="Takes the last change back."):
                asking.discard(scenario)
                st.rerun()
            st.button("Keep as a scenario", type="tertiary", on_click=asking.keep, args=(scenario,))


@lru_cache(4)
def _effects(before: Result, after: Result) -> tuple[str, list[str]]:
    return f"{price_sentence(before, after)} {others_sentence(before, after)}", breaks(before, after)
