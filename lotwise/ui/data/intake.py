"""The upload that this tab reviews, and those that wait. They live in the store, so a reload loses nothing."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import streamlit as st

from lotwise.keeping import uploads
from lotwise.keeping.preview import Preview, preview
from lotwise.keeping.reading import Reading, reading_of
from lotwise.runs.service import database
from lotwise.store import data_sets, scenarios, sources
from lotwise.store.records import DataSet
from lotwise.text.formatting import escape_markdown, listing
from lotwise.ui.common import workspace
from lotwise.ui.common.tab import this_tab

_PARAMETER = "upload"


@dataclass(frozen=True)
class Intake:
    upload: sources.Upload

    @property
    def scope(self) -> str:
        return f"upload_{self.upload.id}"

    @property
    def found(self) -> Preview:
        return preview(database(), self.upload.id)

    @property
    def target(self) -> DataSet | None:
        return next((each for each in data_sets.listed(database()) if each.id == self.upload.data_set_id), None)

    @property
    def title(self) -> str:
        return escape_markdown(listing(self.upload.names) or "how the files are read")

    def say(self, change: Callable[[Reading], Reading]) -> None:
        db = database()
        with db.transaction():
            sources.save(db, self.upload.id, change(reading_of(db, self.upload.id)).to_json())

    def remove(self, name: str) -> None:
        if self.upload.names == (name,):
            self.discard()
        else:
            uploads.remove_file(database(), self.upload.id, name)

    def load(self) -> None:
        """The tab goes to the base scenario, unless it shows one of that data set with changes that still apply."""
        base, spent = uploads.load(database(), self.upload.id)
        shown = scenarios.find(database(), this_tab().scenario_id)
        if not shown or shown.data_set.id != base.data_set.id or shown.id in spent:
            workspace.select(base)
        this_tab().forget_revisions()

    def discard(self) -> None:
        sources.delete(database(), self.upload.id)


def under_review() -> Intake | None:
    """It stands in the address, where a reload finds it."""
    asked = st.session_state.setdefault(_PARAMETER, st.query_params.get(_PARAMETER))
    upload = next((each for each in sources.waiting(database()) if str(each.id) == asked), None)
    if upload and st.query_params.get(_PARAMETER) != asked:
        st.query_params[_PARAMETER] = str(upload.id)
    elif not upload and _PARAMETER in st.query_params:
        del st.query_params[_PARAMETER]
    return upload and Intake(upload)


def review(upload_id: int | None) -> None:
    st.session_state[_PARAMETER] = str(upload_id)


def take(files: Mapping[str, bytes], shown: DataSet | None, is_into: bool) -> None:
    """Loads the files if nothing needs the planner's word. During a review they join those under review."""
    if intake := under_review():
        uploads.add_files(database(), upload_id := intake.upload.id, files)
        is_sure = intake.upload.data_set_id is None
    else:
        upload_id, is_sure = uploads.take(database(), files, shown.id if shown else None, is_into)
        review(upload_id)
    if is_sure and not preview(database(), upload_id).errors and (intake := under_review()):
        intake.load()


def read_anew(data_set: DataSet) -> None:
    begun = [each.id for each in sources.waiting(database()) if (each.data_set_id, each.names) == (data_set.id, ())]
    review(begun[0] if begun else uploads.begin(database(), {}, data_set.id))


def show_waiting() -> None:
    with st.container():  # one element whatever it holds, so that the page's widgets keep their places
        for intake in map(Intake, sources.waiting(database())):
            with st.container(border=True, horizontal=True, vertical_alignment="center"):
                into = f" for {escape_markdown(target.name)}" if (target := intake.target) else ""
                st.markdown(f"**Not loaded yet:** the review of {intake.title}{into}.", width="stretch")
                st.button("Continue", f"{intake.scope}_continue", on_click=review, args=(intake.upload.id,))
                st.button("Discard", f"{intake.scope}_discard", type="tertiary", on_click=intake.discard)
