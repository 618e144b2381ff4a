"""What changes on the shop floor, and the lists that tell it and the ERP."""

from lotwise.ui.common import released, workspace
from lotwise.ui.common.figures import show_alerts
from lotwise.ui.common.page import heading, require_data, require_plan
from lotwise.ui.common.workspace import report_of
from lotwise.ui.release.history import show_history
from lotwise.ui.release.orders import show_decision, show_due
from lotwise.ui.release.steadiness import show_price, show_settings

heading("Release")
if workspace.plan(scenario := require_data()) is None:
    show_history(scenario.data_set)
scenario, result = require_plan()
release = released.release_of(scenario, result)
report = report_of(released.plan_of(release) if release else result)
due = released.due(scenario.data_set, report, release)

show_alerts(result)
show_decision(scenario, report, release, due)
show_due(scenario.data_set, report, due)
if not release:
    show_price(scenario, result)
show_settings(scenario)
show_history(scenario.data_set)
