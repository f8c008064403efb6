"""The changes that might mend a voyage, or free a berth for it. The checker tries each later."""

import math
from collections.abc import Iterator

from solver.case import TOLERANCE, Cargo, Case, Closure, Downtime, Ship
from solver.plan import Action
from solver.planning.fitting.delays import LATENESS, Delay, delays, delays_behind
from solver.planning.fitting.harbour import Blocked, Harbour, held_back
from solver.planning.why.remedies import Change, Dial, Remedy
from solver.verdict import Breach, Call, Rule, Voyage


def changes(ship: Ship, cargo: Cargo, voyage: Voyage) -> Iterator[Change]:
    """Changes that might clear every breach of the voyage at once, where time is not at fault."""
    breaches = voyage.breaches
    rules = {breach.rule for breach in breaches}
    if rules == {Rule.PIN}:
        yield Change(Remedy.UNPIN, f"Unpin {cargo.name} from {cargo.pinned_ship}", cargo=cargo.name)
    elif rules == {Rule.BAR}:
        text = f"Lift the bar on {cargo.name} for {ship.name}"
        yield Change(Remedy.UNBAR, text, cargo=cargo.name, ship=ship.name)
    elif rules == {Rule.OUT_OF_SERVICE}:
        yield Change(Remedy.IN_SERVICE, f"Put {ship.name} back in service", ship=ship.name)
    elif len({(breach.rule, breach.site) for breach in breaches}) == 1:
        yield from _easier_berth(ship, voyage, breaches[0])
    if rules <= {Rule.CAPACITY, Rule.CF, Rule.DP} and all(breach.excess for breach in breaches):
        less = math.ceil(max(breach.excess for breach in breaches) - TOLERANCE / 2)
        if less < cargo.volume:
            text = f"Lift {less:,} m³ less of {cargo.name}"
            yield Change(Remedy.VOLUME, text, less, cargo.volume - less, cargo=cargo.name)


def more_time(case: Case, voyage: Voyage) -> Iterator[Dial]:
    """For a voyage that is late, and breaks no other rule."""
    breaches = voyage.breaches
    if not breaches or any(breach.rule not in LATENESS for breach in breaches):
        return
    first, ship = breaches[0], case.ship[voyage.ship]
    if first.rule is Rule.AVAILABILITY:
        yield Dial(Remedy.AVAILABLE_UNTIL, ship=ship.name)
    elif first.rule is Rule.DOWNTIME:
        yield from _later_downtimes(voyage)
        if first.cargo:  # it is on board, as its discharge window opens too late
            yield Dial(Remedy.DISCHARGE_FROM, first.cargo)
    elif len(breaches) == 1 and first.stop_index is not None:
        stop = voyage.calls[first.stop_index].stop
        yield Dial(Remedy.LOAD_UNTIL if stop.action == Action.LOAD else Remedy.DISCHARGE_UNTIL, stop.cargo)
    if all(breach.rule is Rule.BUFFER for breach in breaches):
        yield from (Dial(Remedy.BUFFER, first.cargo), Dial(Remedy.BUFFER))
    yield from _sooner(ship, delays_behind(case, voyage, first))


def least_minutes(case: Case, voyage: Voyage) -> int:
    """No smaller change makes the voyage in time. But a minute may be enough to slip in before a closure."""
    if any(case.closures_at(call.site) for call in voyage.calls) or voyage.dockings:
        return 1
    return math.ceil((max(breach.excess for breach in voyage.breaches) - TOLERANCE / 2) * 60)


def more_berths(case: Case, blocked: Blocked) -> Iterator[Change]:
    for site in dict.fromkeys(wait.stay.site for wait in blocked.waits):
        berths = (case.site[site].berths or 0) + 1
        yield Change(Remedy.BERTHS, f"Give {site} another berth, {berths} in all", 1, berths, site=site)


def time_for_a_berth(harbour: Harbour, blocked: Blocked) -> Iterator[Dial]:
    """Of two ships that meet, either could come sooner, or be given the time to go second."""
    case = harbour.case
    yield from more_time(case, blocked.voyage)
    for wait in blocked.waits:
        meeting = [(harbour.sailing(other.ship), other, wait.stay.end) for other in wait.others]
        for sailing, stay, until in ((wait.sailing, wait.stay, wait.until), *meeting):
            for last in stay.calls or [-1]:
                yield from _sooner(case.ship[stay.ship], delays(case, sailing.voyage, last))
            if not stay.alongside:
                yield from more_time(case, held_back(case, sailing, stay, until).voyage)
                yield from _later_downtimes(sailing.voyage)


def _later_downtimes(voyage: Voyage) -> Iterator[Dial]:
    return (Dial(Remedy.DOWNTIME_FROM, ship=voyage.ship, spell=d.downtime) for d in voyage.dockings)


def _sooner(ship: Ship, behind: Iterator[Delay]) -> Iterator[Dial]:
    for delay in behind:
        match delay:
            case Closure():
                yield from (Dial(Remedy.CLOSURE_UNTIL, spell=delay), Dial(Remedy.CLOSURE_FROM, spell=delay))
            case Downtime():
                yield Dial(Remedy.DOWNTIME_UNTIL, ship=ship.name, spell=delay)
            case Call(stop=stop, window=window):
                if ship.frozen_until and ship.frozen_until > window.opens:
                    yield Dial(Remedy.FROZEN_UNTIL, ship=ship.name)
                yield Dial(
                    Remedy.LOAD_FROM if stop.action == Action.LOAD else Remedy.DISCHARGE_FROM, stop.cargo
                )
            case Ship():
                yield Dial(Remedy.AVAILABLE_FROM, ship=ship.name)


def _easier_berth(ship: Ship, voyage: Voyage, breach: Breach) -> Iterator[Change]:
    def percent(volume: float) -> float:
        return float(min(100, math.ceil((volume - TOLERANCE / 2) / ship.capacity * 100)))

    site = breach.site
    calls = [call for call in voyage.calls if call.site == site]
    if breach.rule is Rule.A:
        yield Change(Remedy.A, f"Allow {ship.name} at {site}", ship=ship.name, site=site)
    elif breach.rule is Rule.CF:
        needed = percent(max(max(call.on_arrival, call.on_board) for call in calls))
        rise = needed - (calls[0].draft_limit or 0.0) / ship.capacity * 100
        text = f"Allow {ship.name} at {site} with {needed:g} % on board (CF)"
        yield Change(Remedy.CF, text, rise, needed, ship=ship.name, site=site)
    elif breach.rule is Rule.DP:
        needed = percent(max((call.on_arrival for call in calls if call.leg.is_move), default=0.0))
        rise = needed - max(call.arrival_limit or 0.0 for call in calls) / ship.capacity * 100
        load = f"with {needed:g} % on board" if needed else "empty"
        yield Change(
            Remedy.DP, f"Let {ship.name} arrive at {site} {load} (DP)", rise, needed, None, ship.name, site
        )
