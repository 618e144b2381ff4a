"""The editable grid of hours by resource and period."""

import pandas as pd
import streamlit as st

from lotwise.data.provenance import period_noun
from lotwise.store.records import Scenario
from lotwise.text.formatting import escape_markdown, listing
from lotwise.ui.common import asking, workspace
from lotwise.ui.common.answers import open_answer
from lotwise.whatif.grid import grid_changes, hours_text
from solver.model.problem import ProblemError


def show_capacity_grid(scenario: Scenario) -> None:
    problem = workspace.variant(scenario).problem
    st.caption(
        f"Regular hours per {period_noun(problem)}. Type over them, or select a cell and paste a block from Excel. "
        "0 closes the resource, overtime included. Your data stays as it is."
    )
    # Columns go by position, because a period may be named like anything.
    columns = {
        str(place): st.column_config.TextColumn(period, alignment="right")
        for place, period in enumerate(problem.periods)
    }
    texts = [[hours_text(hours) for hours in row] for row in problem.capacity.tolist()]
    shown = pd.DataFrame(texts, pd.Index(problem.resources, name="Resource"), list(columns))
    # A new key for new figures, or the editor would replay old edits onto them.
    key = f"grid-{scenario.id}-{scenario.revision}-{scenario.data_set.revision}"
    st.data_editor(shown, column_config=columns, disabled=["Resource"], key=key, placeholder="")
    edits = st.session_state[key]["edited_rows"]
    try:
        cells = {(int(row), int(column)): text for row in edits for column, text in edits[row].items()}
        changes = grid_changes(problem, cells)
    except ProblemError as error:
        st.error(escape_markdown(str(error)), icon=":material/error:")
        return
    if changes:
        st.write(escape_markdown(f"{listing([change.describe() for change in changes])}."))
    if st.button("Get the answer", "grid_answer", type="primary", disabled=not changes):
        asking.ask(scenario, changes)
        open_answer()
