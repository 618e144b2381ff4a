"""A bar and a Stop button for runs that are under way."""

import time
from collections.abc import Callable, Sequence

import streamlit as st

from lotwise.runs.service import runner
from lotwise.store.database import Conflict
from lotwise.store.records import Run
from lotwise.text.formatting import count, escape_markdown, number
from lotwise.ui.common import workspace

_REDRAW_SECONDS = 0.4


def watch(runs: Sequence[Run], show: Callable[[], None] | None = None) -> None:
    """Follows the runs, calling `show` under the bar on each tick, and redraws the page once all have ended.

    Draws nothing if none is under way.
    """
    if any(run.active for run in runs):
        _ticking(runs, show)


def ending_notice(run: Run) -> None:
    """Says why a run did not end as planned, if it did not."""
    kept = " Its best result until then is kept." if run.revision else ""
    if run.state == "failed":
        st.error(escape_markdown(run.error + kept), icon=":material/error:")
    elif run.state == "interrupted":
        st.warning(f"The last search was interrupted when Lotwise was closed.{kept}", icon=":material/power_off:")


@st.fragment(run_every=_REDRAW_SECONDS)
def _ticking(runs: Sequence[Run], show: Callable[[], None] | None) -> None:
    try:
        active = [run for run in map(runner().live, runs) if run.active]
        if not active:
            st.rerun()
        share, words = _standing(active[0])
        if len(runs) > 1:
            ended = len(runs) - len(active)
            share, words = (ended + share) / len(runs), f"{ended} of {len(runs)} searches finished · {words}"
        with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
            st.progress(share, escape_markdown(words))
            st.button("Stop", f"stop_{runs[0].id}", on_click=_stop, args=(runs,), icon=":material/stop:")
        if show:
            show()
    except Conflict:
        st.rerun()


def _standing(run: Run) -> tuple[float, str]:
    if run.state == "queued":
        return 0.0, "Waiting for a free core: other searches are running"
    points = workspace.found(run)
    if run.purpose in ("sweep", "service"):
        asked, nouns = runner().percents(run), ("capacity", "capacities") if run.purpose == "sweep" else ("target",)
        return len(points) / max(asked, len(points), 1), f"{len(points)} of {count(asked, *nouns)}"
    if run.purpose in ("remedies", "promise"):
        tried = f"Searching remedies: {max(0, len(points) - 1)} tried"
        share = min(0.95, (time.time() - run.started) / run.time_limit)
        return share, tried if run.purpose == "remedies" else "Searching for a date"
    if run.purpose == "hours":
        return min(0.95, (time.time() - run.started) / run.time_limit), f"Places tried: {max(0, len(points) - 1)}"
    if not points:
        return 0.0, "Making a first plan"
    best = points[0].result
    clock = f"{number(best.seconds, 1)} s of {number(run.time_limit)} s"
    return min(1.0, best.seconds / run.time_limit), f"{clock} · {best.step}"


def _stop(runs: Sequence[Run]) -> None:
    for run in reversed(runs):
        workspace.stop(run)
    for run in runs:
        runner().wait(run, 1)
