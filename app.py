"""The dashboard. Start it with `lotwise` or `streamlit run app.py`.

Streamlit imports this file once to get the server, and runs it as the main script for every redraw.
"""

import streamlit as st

from lotwise.server.serve import MIDDLEWARE, lifespan
from lotwise.ui.common.frame import ICON, frame, shows_named_orders, tell_error

if __name__ == "__main__":
    pages = [
        st.Page("pages/data.py", title="Data", icon=":material/table_view:", default=True),
        st.Page("pages/plan.py", title="Plan", icon=":material/view_timeline:"),
        st.Page(
            "pages/customer_orders.py",
            title="Customer orders",
            icon=":material/local_shipping:",
            visibility="visible" if shows_named_orders() else "hidden",
        ),
        st.Page("pages/capacity.py", title="Capacity", icon=":material/bar_chart:"),
        st.Page("pages/stock.py", title="Stock and cost", icon=":material/payments:"),
        st.Page("pages/what_if.py", title="What-if", icon=":material/alt_route:"),
        st.Page("pages/release.py", title="Release", icon=":material/task_alt:"),
    ]
    # Without an icon of its own at this point, the browser would fetch the page's icon from Google.
    st.set_page_config(page_icon=ICON, layout="wide")
    page = st.navigation(pages, expanded=True)
    with frame(page.title):
        page.run()
else:
    app = st.App(__file__, lifespan=lifespan, middleware=MIDDLEWARE, on_script_error=tell_error)
