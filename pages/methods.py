from lotwise.ui.common.page import heading, require_data
from lotwise.ui.methods.race import show_methods_form, show_race

heading("Compare methods", "How the default search does on your data beside the textbook and published methods.")
scenario = require_data()
show_methods_form(scenario)
show_race(scenario)
