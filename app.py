"""The dashboard. Start it with `lotwise` or `streamlit run app.py`.

Streamlit imports this file once to get the server, and runs it as the main script for every redraw.
"""

import streamlit as st

from lotwise.server.serve import MIDDLEWARE, lifespan
from lotwise.ui.common.frame import ICON, frame, shows_named_orders, tell_error

if __name__ == "__main__":
    pages = {
        "": [
            st.Page("pages/data.py", title="Data", icon=":material/table_view:", default=True),
            st.Page("pages/solve.py", title="Solve", icon=":material/play_circle:"),
            st.Page("pages/plan.py", title="Plan", icon=":material/view_timeline:"),
            st.Page(
                "pages/customer_orders.py",
                title="Customer orders",
                icon=":material/local_shipping:",
                visibility="visible" if shows_named_orders() else "hidden",
            ),
            st.Page("pages/capacity.py", title="Capacity", icon=":material/bar_chart:"),
            st.Page("pages/risk.py", title="Risk", icon=":material/thunderstorm:"),
            st.Page("pages/what_if.py", title="What-if", icon=":material/alt_route:"),
            st.Page("pages/compare.py", title="Compare", icon=":material/compare_arrows:"),
            st.Page("pages/release.py", title="Release", icon=":material/task_alt:"),
            st.Page("pages/library.py", title="Library", icon=":material/folder_open:"),
        ],
        "For analysts": [st.Page("pages/methods.py", title="Compare methods", icon=":material/science:")],
    }
    # Without an icon of its own at this point, the browser would fetch the page's icon from Google.
    st.set_page_config(page_icon=ICON, layout="wide")
    page = st.navigation(pages, expanded=True)
    with frame(page.title):
        page.run()
else:
    app = st.App(__file__, lifespan=lifespan, middleware=MIDDLEWARE, on_script_error=tell_error)
