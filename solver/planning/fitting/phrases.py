"""Closures, downtime and taken berths, as the answers name them."""

from collections.abc import Sequence
from datetime import datetime

from solver.case import Closure, Downtime
from solver.wording import listed, moment_text


def spell_text(spell: Closure | Downtime) -> str:
    """As in: from 7 Jan 13:00 to 8 Jan 01:00 (swell)."""
    reason = f" ({spell.reason})" if spell.reason else ""
    return f"from {moment_text(spell.begins)} to {moment_text(spell.ends)}{reason}"


def closure_text(closure: Closure) -> str:
    return f"{closure.site} is closed {spell_text(closure)}"


def taken_text(site: str, ships: Sequence[str], until: datetime) -> str:
    return f"{site} is taken by {listed(ships)} until {moment_text(until)}"


def downtime_text(downtime: Downtime) -> str:
    return f"{downtime.ship} has a downtime at {downtime.site} {spell_text(downtime)}"
