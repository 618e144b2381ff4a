"""Errors and warnings about the data, however many there are."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from lotwise.data.findings import Finding, by_cause, without_flags
from lotwise.text.formatting import count, escape_markdown

_MOST_AS_TEXT = 8


def show_errors(title: str, errors: Sequence[Finding]) -> None:
    causes = by_cause(errors)
    lines = [
        f"- **{escape_markdown(each.place)}:** " * bool(each.place)
        + "- " * (not each.place)
        + escape_markdown(without_flags(each.message))
        for each in causes[:_MOST_AS_TEXT]
    ]
    st.error("\n".join([f"**{title}**", "", *lines]), icon=":material/error:")
    if len(errors) > len(lines):
        st.caption(f"All {count(len(errors), 'problem')}:")
        every = [(each.place, without_flags(each.message)) for each in errors]
        st.dataframe(pd.DataFrame(every, columns=["Where", "What to do"]), hide_index=True, height=250)


def show_warnings(warnings: Sequence[str]) -> None:
    lines = [f"- {escape_markdown(without_flags(warning))}" for warning in warnings]
    if lines:
        title = f"**{count(len(lines), 'thing')} to check.** The data can be planned as it is."
        st.warning("\n".join([title, "", *lines[:_MOST_AS_TEXT]]), icon=":material/warning:")
    if more := lines[_MOST_AS_TEXT:]:
        with st.expander(f"{len(more):,} more to check"):
            st.markdown("\n".join(more))
