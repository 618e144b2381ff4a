from lotwise.ui.common import heading, require_data

heading("Solve")
require_data()
