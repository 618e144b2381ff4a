"""Units whose size Lotwise does not know, each asked for once and remembered for later uploads."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable

import streamlit as st

from lotwise.data.findings import CONTROLS
from lotwise.data.limits import LARGEST_NUMBER
from lotwise.data.settings import ANY_UNIT
from lotwise.data.tables import Tables
from lotwise.keeping.preview import ANSWERS
from lotwise.reading.assembly.conversion import unknown_units
from lotwise.text.formatting import escape_markdown
from lotwise.ui.common import workspace

_FACTORS, _MOST_ASKED, _COLUMNS = ANSWERS["unit_factors"], 8, 4


def ask_units(tables: Tables, save: Callable[[Tables], None]) -> None:
    if not (unknown := unknown_units(tables)):
        return
    asked = {each.setting: f"{each.own} in one {each.unit} of {each.item}" for each in unknown[:_MOST_ASKED]}
    units = [(each.unit, each.own) for each in unknown]
    asked |= {
        unit: f"{own} in one {unit} of any other item"
        for unit, own in units[:_MOST_ASKED]
        if units.count((unit, own)) > 1
    }
    with st.form(f"units_{hash(tuple(asked))}"):
        more = f" {len(unknown) - _MOST_ASKED:,} more follow as you answer these." * (len(unknown) > _MOST_ASKED)
        st.markdown(
            f"**{CONTROLS['unit_factor']}: how many are in one?** Your answers are kept for later uploads.{more}"
        )
        _offer(asked, tables, save)


def show_factors(tables: Tables, save: Callable[[Tables], None]) -> None:
    if given := {name: name for name in tables.unit_factors if name != ANY_UNIT}:
        with st.expander("Units that you have given"), st.form(f"factors_{hash(tuple(given))}", border=False):
            _offer(given, tables, save)


def _offer(labels: dict[str, str], tables: Tables, save: Callable[[Tables], None]) -> None:
    boxes, typed = st.columns(_COLUMNS), {}
    for at, (name, label) in enumerate(labels.items()):
        now = tables.unit_factors.get(name)
        typed[name] = boxes[at % _COLUMNS].number_input(
            escape_markdown(label), 0.0, LARGEST_NUMBER, now and float(now), 1.0, "%g"
        )
    if st.form_submit_button("Use these"):
        known = workspace.recall(_FACTORS) or {}
        kept = {name: size for name, size in (known | typed).items() if size and ":" in name}
        workspace.remember(_FACTORS, kept)
        factors = {name: size for name, size in {**tables.unit_factors, **typed}.items() if size}
        save(dataclasses.replace(tables, unit_factors=factors))
        st.rerun()
