"""Who holds a berth when, and where there are more ships than berths."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from solver.case import TOLERANCE, Case
from solver.verdict import Breach, Rule, Voyage
from solver.wording import duration_text, listed, moment_text

_SLIGHT = timedelta(hours=TOLERANCE)


@dataclass(frozen=True)
class Stay:
    """A run of one ship's consecutive stops at one site. It holds a berth from start to end."""

    ship: str
    site: str
    start: datetime
    end: datetime
    calls: range  # in the voyage
    alongside: bool = False  # it began before the plan does, and may have no calls


def stays(case: Case, voyages: Iterable[Voyage]) -> list[Stay]:
    """Ship by ship, in sailing order."""
    dawn = min((ship.available_from for ship in case.ships), default=datetime.min)
    found: list[Stay] = []
    for voyage in voyages:
        ship, going_on = case.ship[voyage.ship], None
        if ship.alongside and isinstance(ship.start, str):
            going_on = Stay(ship.name, ship.start, dawn, ship.available_from, range(0), True)
            found.append(going_on)
        after_downtime = {docking.calls_before for docking in voyage.dockings}
        for index, call in enumerate(voyage.calls):
            if going_on and going_on.site == call.site and index not in after_downtime:
                calls = range(going_on.calls.start, index + 1)
                going_on = Stay(ship.name, call.site, going_on.start, call.end, calls, going_on.alongside)
                found[-1] = going_on
            else:
                going_on = Stay(ship.name, call.site, call.start, call.end, range(index, index + 1))
                found.append(going_on)
    return found


def overfull(case: Case, every: Iterable[Stay]) -> Iterator[tuple[Stay, list[Stay]]]:
    """Each stay that finds no berth free, with those that are there before it."""
    present: dict[str, list[Stay]] = {}
    for stay in sorted(every, key=lambda stay: (stay.start, not stay.alongside, stay.end)):
        berths = case.site[stay.site].berths
        if berths is not None and stay.end - stay.start > _SLIGHT:
            others = [other for other in present.get(stay.site, ()) if other.end - stay.start > _SLIGHT]
            if len(others) >= berths:
                yield stay, others
            present[stay.site] = [*others, stay]


def berth_breaches(case: Case, voyages: Sequence[Voyage]) -> Iterator[Breach]:
    calls = {voyage.ship: voyage.calls for voyage in voyages}
    for stay, others in overfull(case, stays(case, voyages)):
        berths = case.site[stay.site].berths or 0
        eases = sorted((other.end for other in (*others, stay)), reverse=True)[berths]
        hours = (eases - stay.start) / timedelta(hours=1)
        message = (
            f"{stay.site} has {berths} berth{'s' * (berths != 1)}, and "
            f"{listed([other.ship for other in (*others, stay)])} are there together for "
            f"{duration_text(hours)}, from {moment_text(stay.start)} to {moment_text(eases)}"
        )
        index = stay.calls[0] if stay.calls else None
        cargo = None if index is None else calls[stay.ship][index].stop.cargo
        yield Breach(Rule.BERTHS, message, stay.ship, cargo, index, stay.site, hours)
