from lotwise.ui.common import heading, require_data

heading("Library")
require_data()
