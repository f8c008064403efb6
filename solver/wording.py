"""Times, figures and lists as the solver's messages give them."""

from collections.abc import Sequence
from datetime import datetime, timedelta

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def duration_text(hours: float) -> str:
    if hours >= 59.5 / 60:
        return f"{round(hours, 1):g} h"
    return f"{hours * 60:.0f} min" if hours >= 1 / 60 else "less than a minute"


def moment_text(moment: datetime) -> str:
    """As in 7 Jan 13:00, to the nearest minute and whatever the locale."""
    moment = min(moment, datetime.max - timedelta(minutes=1)) + timedelta(seconds=30)
    return f"{moment.day} {_MONTHS[moment.month - 1]} {moment:%H:%M}"


def told_apart(one: float, other: float) -> tuple[str, str]:
    """Whole numbers, or with as many decimals as show that the two differ."""
    for decimals in range(8):
        if (texts := (f"{one:,.{decimals}f}", f"{other:,.{decimals}f}"))[0] != texts[1]:
            return texts
    return f"{one:,.0f}", f"{other:,.0f}"


def listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))
