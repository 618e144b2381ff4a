from lotwise.ui.common import workspace
from lotwise.ui.common.page import heading
from lotwise.ui.data.intake import show_waiting, under_review
from lotwise.ui.data.review import show_review
from lotwise.ui.data.start import show_load_bar, show_welcome
from lotwise.ui.data.views import show_data_set

heading("Data")
if intake := under_review():
    show_load_bar(None)
    show_review(intake)
elif scenario := workspace.current():
    show_load_bar(scenario.data_set)
    show_waiting()
    show_data_set(scenario)
else:
    show_waiting()
    show_welcome()
