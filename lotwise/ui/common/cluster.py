"""The choice of a Dask cluster for long work."""

import streamlit as st

from lotwise.server.guard import is_loopback


def chosen_scheduler(command: str) -> str | None:
    """A scheduler can make its client run any code, so only this computer's user may name one."""
    if not is_loopback(st.get_option("server.address") or "0.0.0.0"):
        st.write(f"This dashboard is shared over the network. To use a cluster, run `lotwise {command} --scheduler`.")
        return None
    advice = "Leave it empty to use this computer. The data is sent to the cluster, which needs Lotwise installed."
    return st.text_input("Address of a Dask scheduler", placeholder="tcp://host:8786", help=advice).strip() or None
