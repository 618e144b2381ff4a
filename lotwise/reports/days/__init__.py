"""What a timetable means: dates, what feeds what, and what a lot waits for."""
