"""Today's date, read in this one place."""

import os
from datetime import date


def today() -> date:
    """`LOTWISE_TODAY` pins it, as a date such as 2027-01-31."""
    pinned = os.environ.get("LOTWISE_TODAY")
    return date.fromisoformat(pinned) if pinned else date.today()
