"""The ways to get data: upload, a sample, or the template."""

import io
from typing import Literal

import streamlit as st

from lotwise.data.limits import FILE_SIZE
from lotwise.data.samples import SAMPLES, Sample
from lotwise.exports.template import write_template
from lotwise.keeping.uploads import load_sample
from lotwise.reading.formats.files import EXTENSIONS
from lotwise.runs.service import database
from lotwise.store.records import DataSet
from lotwise.text.formatting import escape_markdown, shorten
from lotwise.ui.common import released, workspace
from lotwise.ui.data import intake


def show_welcome() -> None:
    with st.container(border=True):
        st.subheader("Upload your files", anchor=False)
        st.write(
            "Demand and a bill of materials are enough for a first plan; costs, resources and routings can be typed "
            "in afterwards. Use one workbook or several files, just as your ERP exports them."
        )
        _uploader(None)
        with st.container(horizontal=True, vertical_alignment="center"):
            _template_button("secondary")
            st.caption("It explains every column. Your files stay on the computer that runs Lotwise.")
    st.subheader("Or try a sample", anchor=False)
    for column, sample in zip(st.columns(len(SAMPLES)), SAMPLES, strict=True):
        with column.container(border=True, height="stretch", vertical_alignment="distribute"):
            size, about = sample.description.split(". ", 1)
            st.markdown(f"**{sample.name}**  \n:gray[{size}]  \n{about}")
            st.button(f"Open {sample.name}", on_click=_open, args=(sample,), width="stretch")


def show_load_bar(data_set: DataSet | None) -> None:
    """The same offers in two lines, above data that is loaded or under review."""
    with st.container(gap="xsmall"):
        _uploader(data_set)
        with st.container(horizontal=True, vertical_alignment="center"):
            if not data_set:
                st.caption("A mended file replaces the one with its name.")
            else:
                about = (
                    "On: uploaded tables replace those of the same kind and the rest stay, as for next week's "
                    "demand. Off: an upload becomes a new data set."
                )
                label = f"Upload into {escape_markdown(shorten(data_set.name, 24))}"
                st.toggle(label, _is_routine(data_set), _into_key(data_set), about)
                st.space("stretch")
            with st.popover("Open a sample", type="tertiary", icon=":material/factory:"):
                for sample in SAMPLES:
                    st.button(f"Open {sample.name}", type="tertiary", on_click=_open, args=(sample,))
            _template_button("tertiary")


def _into_key(data_set: DataSet) -> str:
    return f"data_into_{data_set.id}_{_is_routine(data_set)}"


def _is_routine(data_set: DataSet) -> bool:
    """Once a plan has been released, the next files are most likely next week's."""
    return bool(released.history(data_set))


def _uploader(data_set: DataSet | None) -> None:
    key = f"data_files_{st.session_state.setdefault('data_uploads', 0)}"
    files = st.file_uploader(
        "Upload files", EXTENSIONS, True, key, max_upload_size=FILE_SIZE.most, label_visibility="collapsed"
    )
    if files:
        is_into = bool(data_set and st.session_state.get(_into_key(data_set), _is_routine(data_set)))
        with st.spinner("Reading your files"):
            intake.take({file.name: file.getvalue() for file in files}, data_set, is_into)
        st.session_state["data_uploads"] += 1  # a new key empties the uploader
        st.rerun()


def _template_button(look: Literal["secondary", "tertiary"]) -> None:
    def content() -> bytes:
        write_template(buffer := io.BytesIO())
        return buffer.getvalue()

    st.download_button(
        "Download the template",
        content,
        "lotwise-template.xlsx",
        icon=":material/download:",
        type=look,
        on_click="ignore",
    )


def _open(sample: Sample) -> None:
    intake.review(None)
    workspace.select(load_sample(database(), sample))
