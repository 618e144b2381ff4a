"""What was assumed, beside the rates and rules that replace it. A control shows only where the data calls for it."""

import dataclasses
from collections.abc import Callable
from typing import Any

import streamlit as st

from lotwise.data.account import assumptions_of, settings_for
from lotwise.data.findings import CONTROLS, without_flags
from lotwise.data.limits import LARGEST_NUMBER
from lotwise.data.tables import Tables
from lotwise.reading.assembly.costs import CARRYING_RATE
from lotwise.reading.assembly.selection import plants_in
from lotwise.text.formatting import count, escape_markdown
from solver.model.problem import Problem

_CHOICES: dict[str, dict[str | None, str]] = {
    "forecast": {None: "Consume it: the larger counts", "add": "Add to it"},
    "lead_times": {
        None: "Exact with a timetable, else up",
        "up": "Round up: safe",
        "nearest": "Round to the nearest period",
        "down": "Round down: tight",
    },
}
_TIMETABLES: dict[str | None, str] = {
    None: "Lots flow: the first pieces go on at once, unless there is a lead time or hold",
    "whole": "Lots pass on whole: a batch is used only once it is finished",
    "none": "No timetable: plan by period, with lead times rounded",
}
_HELP = {
    "carrying_rate": "What stock costs you in a year, in percent of its value: capital, space and risk.",
    "hourly_rate": "What an hour costs. A setup costs its time at this rate, and overtime half as much again.",
    "order_cost": "What it costs to order and receive an item that you buy, whatever the quantity.",
}
_MOST_OWN_RATES = 40


def show_timetable_choice(problem: Problem, tables: Tables, scope: str, save: Callable[[Tables], None]) -> None:
    if "timetable" in settings_for(problem):
        with st.container(width=560):
            _Controls(tables, scope, save).choose("timetable", _TIMETABLES)


def show_assumptions(
    problem: Problem, tables: Tables, scope: str, save: Callable[[Tables], None], is_new: bool
) -> None:
    assumed, wanted = assumptions_of(problem), [name for name in settings_for(problem) if name != "timetable"]
    if not (assumed or wanted):
        return
    title = count(len(assumed), "assumption") + ", and your rates" * bool(_HELP.keys() & wanted)
    with st.expander(title, expanded=is_new, icon=":material/rule:", key=f"{scope}_assumed"):
        text, controls = st.columns([3, 1], gap="large") if wanted else (st.container(), st.container())
        text.markdown("\n".join(f"- {escape_markdown(without_flags(line))}" for line in assumed))
        with controls:
            _Controls(tables, scope, save).show(wanted, problem)


@dataclasses.dataclass
class _Controls:
    tables: Tables
    scope: str
    save: Callable[[Tables], None]

    def show(self, wanted: list[str], problem: Problem) -> None:
        tables = self.tables
        if "carrying_rate" in wanted:
            label = f"{CONTROLS['carrying_rate']}, % a year"
            self._number("carrying_rate", label, tables.carrying_rate, f"{CARRYING_RATE:g} is assumed")
        if "hourly_rate" in wanted:
            self._number("hourly_rate", CONTROLS["hourly_rate"], tables.hourly_rates.get(""), "For all resources", "")
            if 1 < len(problem.resources) <= _MOST_OWN_RATES:
                with st.popover("A rate per resource", type="tertiary"):
                    for name in problem.resources:
                        self._number("hourly_rate", escape_markdown(name), tables.hourly_rates.get(name), "", name)
        if "order_cost" in wanted:
            self._number("order_cost", CONTROLS["order_cost"], tables.order_cost, "")
        plants: dict[str | None, str] = {None: "As the demand shows", **{name: name for name in plants_in(tables)}}
        for name, choices in (_CHOICES | {"plant": plants}).items():
            if name in wanted:
                self.choose(name, choices)

    def _number(self, name: str, label: str, value: float | None, hint: str, resource: str | None = None) -> None:
        key = f"{self.scope}_{name}_{resource}_{value}"

        def changed() -> None:
            typed = st.session_state[key]
            rates: dict[str | None, float] = {
                each: rate
                for each, rate in {**self.tables.hourly_rates, resource or "": typed}.items()
                if rate is not None
            }
            self._set(**({name: typed} if resource is None else {"hourly_rates": rates}))

        shown = None if value is None else float(value)
        about = None if resource else _HELP[name]
        st.number_input(label, 0.0, LARGEST_NUMBER, shown, 1.0, "%g", key, about, changed, placeholder=hint)

    def choose(self, name: str, choices: dict[str | None, str]) -> None:
        value, options = getattr(self.tables, name), list(choices)
        key = f"{self.scope}_{name}_{value}"
        st.selectbox(
            CONTROLS[name],
            range(len(options)),
            options.index(value) if value in options else 0,
            lambda at: choices[options[at]],
            key,
            on_change=lambda: self._set(**{name: options[st.session_state[key]]}),
        )

    def _set(self, **settings: Any) -> None:
        self.save(dataclasses.replace(self.tables, **settings))
