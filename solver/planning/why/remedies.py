"""The changes to a case that a repair can make, each to one cell."""

import math
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from enum import StrEnum
from typing import NamedTuple, TypeVar

from solver.case import Case, Closure, Downtime, Window
from solver.plan import Action
from solver.planning import decisions
from solver.planning.fitting.phrases import spell_text

MINUTE = timedelta(minutes=1)

Spell = TypeVar("Spell", Closure, Downtime)


class Remedy(StrEnum):
    BERTHS = "berths"
    CLOSURE_UNTIL = "closure until"
    CLOSURE_FROM = "closure from"
    BUFFER = "buffer"
    LOAD_UNTIL = "load until"
    DISCHARGE_UNTIL = "discharge until"
    LOAD_FROM = "load from"
    DISCHARGE_FROM = "discharge from"
    AVAILABLE_FROM = "available from"
    AVAILABLE_UNTIL = "available until"
    FROZEN_UNTIL = "frozen until"
    DOWNTIME_UNTIL = "downtime until"
    DOWNTIME_FROM = "downtime from"
    A = "A"
    CF = "CF"
    DP = "DP"
    UNPIN = "pinned ship"
    UNBAR = "barred ships"
    IN_SERVICE = "out of service"
    VOLUME = "volume"


@dataclass(frozen=True)
class Change:
    """One cell of the case. `size` is in hours, percentage points, m³ or berths, and 0 for a yes or no."""

    remedy: Remedy
    text: str
    size: float = 0.0
    value: datetime | float | None = None
    cargo: str | None = None
    ship: str | None = None
    site: str | None = None
    spell: Closure | Downtime | None = None  # as it is before the change


class Dial(NamedTuple):
    """A cell that holds a time, and can be eased by any number of minutes."""

    remedy: Remedy
    cargo: str | None = None
    ship: str | None = None
    spell: Closure | Downtime | None = None

    def reach(self, case: Case) -> float:
        """The most minutes that it can give. A closure can go altogether, and a downtime cannot."""
        if self.spell:
            minutes = math.ceil((self.spell.ends - self.spell.begins) / MINUTE)
            return max(1, minutes) if isinstance(self.spell, Closure) else minutes - 1
        return math.ceil(self._buffer(case) * 60) if self.remedy is Remedy.BUFFER else math.inf

    def turned(self, case: Case, minutes: int) -> Change:
        remedy, cargo, name, spell = self
        shift, span = minutes * MINUTE, _span(minutes)
        value: datetime | float
        if spell:
            sooner = remedy in (Remedy.CLOSURE_UNTIL, Remedy.DOWNTIME_UNTIL)
            value = spell.ends - shift if sooner else spell.begins + shift
            what = (
                f"the downtime of {spell.ship}"
                if isinstance(spell, Downtime)
                else f"the closure of {spell.site}"
            )
            text = f"Shorten {what} {spell_text(spell)}: {'end' if sooner else 'begin'} it {span} "
            text += "sooner" if sooner else "later"
            if shift >= spell.ends - spell.begins:
                text = f"Lift {what} {spell_text(spell)}"
        elif remedy is Remedy.BUFFER:
            value = max(0.0, self._buffer(case) * 60 - minutes) / 60
            whose = f"the buffer of {cargo}" if cargo else "the buffer in Settings"
            text = f"Cut {whose} by {span}, to {_span(round(value * 60)) or 'none'}"
        elif cargo:
            action = Action.LOAD if remedy in (Remedy.LOAD_FROM, Remedy.LOAD_UNTIL) else Action.DISCHARGE
            window, what = case.cargo[cargo].window(action), f"the {action} window of {cargo}"
            if remedy in (Remedy.LOAD_FROM, Remedy.DISCHARGE_FROM):
                value, text = window.opens - shift, f"Open {what} {span} sooner"
            else:
                value, text = window.closes + shift, f"Keep {what} open {span} longer"
        else:
            ship = case.ship[name or ""]
            if remedy is Remedy.AVAILABLE_UNTIL and ship.available_until:
                value, text = ship.available_until + shift, f"Keep {name} available {span} longer"
            elif remedy is Remedy.FROZEN_UNTIL and ship.frozen_until:
                value, text = ship.frozen_until - shift, f"End the freeze on {name} {span} sooner"
            else:
                value, text = ship.available_from - shift, f"Free {name} {span} sooner"
        return Change(remedy, text, minutes / 60, value, cargo, name, spell.site if spell else None, spell)

    def _buffer(self, case: Case) -> float:
        own = case.cargo[self.cargo].buffer if self.cargo else None
        return case.settings.buffer if own is None else own


def _span(minutes: int) -> str:
    return " ".join(f"{n} {unit}" for n, unit in zip(divmod(minutes, 60), ("h", "min"), strict=True) if n)


def apply(case: Case, change: Change) -> Case:
    cargo, ship, value = change.cargo or "", change.ship or "", change.value
    pair = (ship, change.site or "")
    match change.remedy, value:
        case Remedy.LOAD_FROM | Remedy.LOAD_UNTIL, datetime() as moment:
            window = _stretched(case.cargo[cargo].load_window, moment)
            return decisions.change_cargo(case, cargo, load_window=window)
        case Remedy.DISCHARGE_FROM | Remedy.DISCHARGE_UNTIL, datetime() as moment:
            window = _stretched(case.cargo[cargo].discharge_window, moment)
            return decisions.change_cargo(case, cargo, discharge_window=window)
        case Remedy.AVAILABLE_FROM, _:
            return decisions.change_ship(case, ship, available_from=value)
        case Remedy.AVAILABLE_UNTIL, _:
            return decisions.change_ship(case, ship, available_until=value)
        case Remedy.FROZEN_UNTIL, _:
            return decisions.change_ship(case, ship, frozen_until=value)
        case Remedy.A, _:
            return replace(case, forbidden=case.forbidden - {pair})
        case Remedy.CF, float() as percent:
            return replace(case, draft_limits={**case.draft_limits, pair: percent})
        case Remedy.DP, float() as percent:
            return replace(case, dp_limits={**case.dp_limits, pair: percent})
        case Remedy.UNPIN, _:
            return decisions.pin(case, cargo, None)
        case Remedy.UNBAR, _:
            return decisions.unbar(case, cargo, ship)
        case Remedy.IN_SERVICE, _:
            return decisions.out_of_service(case, ship, False)
        case Remedy.VOLUME, _:
            return decisions.change_cargo(case, cargo, volume=value)
        case Remedy.BERTHS, int() as berths:
            sites = (
                replace(site, berths=berths) if site.name == change.site else site for site in case.sites
            )
            return replace(case, sites=tuple(sites))
        case Remedy.BUFFER, float() as hours:
            if change.cargo:
                return decisions.change_cargo(case, cargo, buffer=hours)
            return replace(case, settings=replace(case.settings, buffer=hours))
        case Remedy.CLOSURE_FROM | Remedy.CLOSURE_UNTIL, datetime() as moment:
            pairs = ((old, _shortened(old, change, moment)) for old in case.closures)
            return replace(
                case, closures=tuple(new for old, new in pairs if new is old or new.begins < new.ends)
            )
        case Remedy.DOWNTIME_FROM | Remedy.DOWNTIME_UNTIL, datetime() as moment:
            return replace(case, downtimes=tuple(_shortened(old, change, moment) for old in case.downtimes))
    raise ValueError(f"{value!r} is no value for {change.remedy}")


def _stretched(window: Window, moment: datetime) -> Window:
    return Window(min(window.opens, moment), max(window.closes, moment))


def _shortened(spell: Spell, change: Change, moment: datetime) -> Spell:
    if spell != change.spell:
        return spell
    if change.remedy in (Remedy.CLOSURE_UNTIL, Remedy.DOWNTIME_UNTIL):
        return replace(spell, ends=moment)
    return replace(spell, begins=moment)
