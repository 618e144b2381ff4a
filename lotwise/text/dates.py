"""Days as planners read them."""

from datetime import date

from lotwise.text.formatting import when


def day_words(day: date | str) -> str:
    """Such as Tue 5 Jan 2027."""
    day = date.fromisoformat(day) if isinstance(day, str) else day
    return f"{day:%a} {day.day} {day:%b %Y}"


def short_day(day: date) -> str:
    """Such as 5 Jan."""
    return f"{day.day} {day:%b}"


def due_words(period: str, day: str | None) -> str:
    """The day where there is one, and else the period."""
    return day_words(day) if day else when(period)


def on_or_in(period: str, day: str | None) -> str:
    return f"{'on' if day else 'in'} {due_words(period, day)}"
