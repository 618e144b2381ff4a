"""How full the plan makes each resource and store, and where and why it needs overtime."""

from lotwise.reports.load import load_figures
from lotwise.ui.capacity.views import show_crews, show_overtime, show_resource, show_stores, show_utilisation
from lotwise.ui.common.figures import report_of, show_alerts, show_export_bar, show_figures
from lotwise.ui.common.page import empty_state, heading, require_plan

heading("Capacity")
scenario, result = require_plan()
if not (result.problem.resources or result.problem.stores):
    advice = "This plan was made without capacity. Add resources and routings to the data, and solve again."
    empty_state("No resources", advice, "pages/data.py", "Go to Data")
report = report_of(result)

show_export_bar(scenario, report)
show_alerts(result)
if result.problem.resources:
    show_figures(load_figures(result))
    show_utilisation(result)
    show_resource(result)
    show_crews(report)
    show_overtime(report)
show_stores(result)
