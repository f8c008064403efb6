"""Sites whose windows cannot fit their berths and closures, whichever ships come.

Only the handling is placed: sailing, and waiting within a stay, could only make it harder.
"""

import heapq
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from solver.case import Case, Site, Window
from solver.check import HOUR
from solver.plan import Stop
from solver.planning.fitting.obstacles import Passages, actions_of, site_of
from solver.planning.fitting.phrases import closure_text
from solver.sequencing import Visit
from solver.wording import listed, moment_text

BUDGET = 8_000  # looks at a stop, for each site
_GRACE = 1e-3  # hours: more than the checker's tolerances can add up to

_Free = tuple[float, ...]  # when each berth is next free, the soonest first


@dataclass(frozen=True)
class Overbooking:
    site: str
    cargoes: tuple[str, ...]
    unserved: int  # every plan leaves out at least so many of them
    spot: tuple[str, ...]  # those of them that have a spot cost
    message: str


class _Booking(NamedTuple):
    ends_by: float
    visit: Visit
    cargo: str
    window: Window


def overbooked_sites(case: Case) -> list[Overbooking]:
    """It may miss one, but never names one wrongly. A cargo that fits not even alone is an obstacle."""
    if not (case.limits_berths and case.ships):
        return []
    dawn = min(ship.available_from for ship in case.ships)
    found = []
    for name, bookings in _bookings(case, dawn).items():
        site = case.site[name]
        held = [(s.available_from - dawn) / HOUR for s in case.ships if s.alongside and s.start == name]
        berths = min(site.berths or 0, len(held) + len(bookings))
        quay = _Quay(tuple(sorted([*held, *[-math.inf] * berths])[-berths:]))
        for spell in _spells(bookings):
            found += [_told(case, site, crowd, quay.unserved(crowd)) for crowd in quay.crowds(spell)]
    return found


def _bookings(case: Case, dawn: datetime) -> dict[str, list[_Booking]]:
    """By site. A stop of zero hours needs no berth, and a cargo counts once at a site."""

    def hours(moment: datetime) -> float:
        return (moment - dawn) / HOUR

    passages, ships = Passages(case), case.ships if case.tariffs else case.ships[:1]
    shut = {
        site.name: tuple((hours(c.begins) + _GRACE, hours(c.ends)) for c in case.closures_at(site.name))
        for site in case.sites
        if site.berths
    }
    by_site: dict[str, dict[str, _Booking]] = {site: {} for site in shut}
    for cargo in case.cargoes:
        for action in actions_of(cargo):
            site, window = site_of(cargo, action), cargo.window(action)
            handling = min(passages.handling(ship, Stop(cargo.name, action)) for ship in ships)
            if site in shut and handling > _GRACE:
                visit = Visit(hours(window.opens), hours(window.closes) + _GRACE, handling, None, shut[site])
                by_site[site][cargo.name] = _Booking(visit.closes + handling, visit, cargo.name, window)
    return {site: list(bookings.values()) for site, bookings in by_site.items() if bookings}


def _spells(bookings: Sequence[_Booking]) -> Iterator[list[_Booking]]:
    """Groups that cannot be in each other's way, each with the most urgent first."""
    spell: list[_Booking] = []
    ends = -math.inf
    for booking in sorted(bookings, key=lambda booking: booking.visit.opens):
        if spell and booking.visit.opens >= ends:
            yield sorted(spell)
            spell = []
        spell.append(booking)
        ends = max(ends, booking.ends_by)
    yield sorted(spell)


def _after(free: _Free, visit: Visit) -> _Free:
    return tuple(sorted((*free[1:], visit.start_from(free[0]) + visit.hours)))


class _Quay:
    """One site's berths. Once the budget is spent, whatever needs a search is taken to fit."""

    def __init__(self, free: _Free) -> None:
        self._free, self._budget = free, BUDGET

    def crowds(self, spell: Sequence[_Booking]) -> list[list[_Booking]]:
        """Sets that do not fit, with no cargo in two."""
        crowds: list[set[_Booking]] = []
        kept: list[_Booking] = []
        free = self._free
        for booking in spell:
            if booking.visit.start_from(self._free[0]) > booking.visit.closes:
                continue
            if booking.visit.start_from(free[0]) <= booking.visit.closes:
                free = _after(free, booking.visit)
            elif (other := self._fit([*kept, booking])) is not None:
                free = other
            else:
                cause = set(self._cause(kept, booking))
                joined = cause.union(*(crowd for crowd in crowds if crowd & cause))
                crowds = [*(crowd for crowd in crowds if not crowd & cause), joined]
                continue
            kept.append(booking)
        return [sorted(crowd) for crowd in crowds]

    def unserved(self, crowd: Sequence[_Booking]) -> int:
        least = max(1, _surplus([booking.visit for booking in crowd], self._free))
        while self._fit(crowd, least) is None:
            least += 1
        return least

    def _cause(self, kept: list[_Booking], last: _Booking) -> list[_Booking]:
        """As few of those that fit as still leave no room for the last."""
        size = 1
        while size < len(kept) and self._fit([*kept[-size:], last]) is not None:
            size *= 2
        kept = kept[-size:]
        for booking in list(kept):
            fewer = [other for other in kept if other is not booking]
            if self._fit([*fewer, last]) is None:
                kept = fewer
        return [*kept, last]

    def _fit(self, bookings: Sequence[_Booking], spare: int = 0) -> _Free | None:
        """When the berths are free after all but `spare` of them. None only if that cannot be done."""
        waiting = [(tuple(booking.visit for booking in bookings), self._free, spare)]
        met: dict[tuple[int, ...], list[tuple[_Free, int]]] = {}
        while waiting:
            visits, free, spare = waiting.pop()
            self._budget -= len(visits)
            if self._budget < 0:
                return self._free
            left = [(v, start) for v in visits if (start := v.start_from(free[0])) <= v.closes]
            spare -= len(visits) - len(left)
            if spare >= len(left):
                return free
            if spare < 0:
                continue
            visits, soonest = tuple(v for v, _ in left), min(start for _, start in left)
            free = tuple(max(moment, soonest) for moment in free)
            rivals = met.setdefault(tuple(map(id, visits)), [])
            beaten = any(n >= spare and all(a <= b for a, b in zip(f, free, strict=True)) for f, n in rivals)
            if beaten or _surplus(visits, free) > spare:
                continue
            rivals.append((free, spare))
            # No stop need go next if another could be over before it starts. Of twins, one will do.
            first_end = min(start + visit.hours for visit, start in left)
            choices = {visit: index for index, (visit, start) in enumerate(left) if start < first_end}
            for visit, index in reversed(choices.items()):
                waiting.append((visits[:index] + visits[index + 1 :], _after(free, visit), spare))
        return None


def _surplus(visits: Sequence[Visit], free: _Free) -> int:
    """How many must go for the hours alone to add up (Moore's rule). The most urgent come first."""
    opens = min(visit.opens for visit in visits)
    longest: list[float] = []
    total = 0.0
    for visit in visits:
        heapq.heappush(longest, -visit.hours)
        total += visit.hours
        if total > sum(max(0.0, visit.closes + visit.hours - max(opens, moment)) for moment in free):
            total += heapq.heappop(longest)
    return len(visits) - len(longest)


def _told(case: Case, site: Site, crowd: Sequence[_Booking], unserved: int) -> Overbooking:
    chosen = {booking.cargo for booking in crowd}
    names = tuple(name for name in case.cargo if name in chosen)
    spot = tuple(name for name in names if case.cargo[name].spot_cost is not None)
    opens, closes = min(b.window.opens for b in crowd), max(b.window.closes for b in crowd)
    handling = max(booking.visit.hours for booking in crowd)
    sentences = [
        f"{site.name} has {site.berths} berth{'s' * (site.berths != 1)}, too few for the windows of "
        f"{listed(names)} ({moment_text(opens)} to {moment_text(closes)}): "
        f"at least {unserved} of them cannot be served"
    ]
    sentences += [
        closure_text(closure)
        for closure in case.closures_at(site.name)
        if closure.ends > opens and (closure.begins - closes) / HOUR < handling
    ]
    sentences += [
        f"{ship.name} is alongside until {moment_text(ship.available_from)}"
        for ship in case.ships
        if ship.alongside and ship.start == site.name and ship.available_from > opens
    ]
    if spot:
        sentences.append(f"{listed(spot)} can go spot")
    return Overbooking(site.name, names, unserved, spot, ". ".join(sentences) + ".")
