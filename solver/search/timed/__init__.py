"""The default search where a plan has a timetable."""
