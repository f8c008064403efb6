"""What makes a ship late: the waits behind a stop, and a breach told with its cause."""

from collections.abc import Iterator
from dataclasses import replace

from solver.case import Case, Closure, Downtime, Ship
from solver.planning.fitting.harbour import Blocked
from solver.planning.fitting.phrases import closure_text, downtime_text, taken_text
from solver.verdict import Breach, Call, Rule, Voyage
from solver.wording import duration_text, moment_text

LATENESS = frozenset({Rule.WINDOW, Rule.AVAILABILITY, Rule.CLOSURE, Rule.DOWNTIME, Rule.BUFFER})

Delay = Closure | Downtime | Call | Ship  # a call waits for its window or a freeze; a ship is not yet free


def delays(case: Case, voyage: Voyage, last: int, arrival: bool = False) -> Iterator[Delay]:
    """From that call, or from the arrival there, back to the wait before which nothing matters."""
    ship = case.ship[voyage.ship]
    docked = {docking.calls_before: docking.downtime for docking in voyage.dockings}
    for index in range(last, -1, -1):
        call = voyage.calls[index]
        if call.start > call.leg.arrival and not (arrival and index == last):
            thaw = ship.frozen_until if index >= len(ship.frozen_stops) else None
            opens = max(call.window.opens, thaw or call.window.opens)
            ready = max(opens, call.leg.arrival)
            yield from (c for c in reversed(case.closures_at(call.site)) if ready < c.ends <= call.start)
            if opens > call.leg.arrival:
                yield call
                return
        if index in docked:
            yield docked[index]
            return
    yield ship


def delays_behind(case: Case, voyage: Voyage, breach: Breach) -> Iterator[Delay]:
    last = -1 if breach.stop_index is None else breach.stop_index
    return delays(case, voyage, last, arrival=breach.rule is Rule.BUFFER)


def first_breach(case: Case, voyage: Voyage) -> Breach:
    """With the closure or downtime that plays a part in it."""
    breach = voyage.breaches[0]
    if breach.rule not in LATENESS:
        return breach
    message = breach.message
    if breach.rule is Rule.DOWNTIME:
        named = (d.downtime for d in voyage.dockings if message.endswith(moment_text(d.downtime.begins)))
        message += next((f" ({downtime.reason})" for downtime in named if downtime.reason), "")
    match next(delays_behind(case, voyage, breach)):
        case Closure() as closure if breach.rule is Rule.CLOSURE:
            message = f"{closure_text(closure)}, so {voyage.ship} starts there {_too_late(voyage, breach)}"
        case Closure() as closure:
            message = f"{closure_text(closure)}, and {message}"
        case Downtime() as downtime:
            message = f"{downtime_text(downtime)}, and {message}"
    return replace(breach, message=message)


def berth_breach(case: Case, blocked: Blocked) -> Breach:
    wait, voyage = blocked.waits[-1], blocked.voyage
    ship, site, index = voyage.ship, wait.stay.site, next(iter(wait.stay.calls), None)
    message = taken_text(site, [other.ship for other in wait.others], wait.until)
    breach = next((b for b in voyage.breaches if b not in wait.sailing.voyage.breaches), None)
    if wait.stay.alongside:
        message += f", and {ship} cannot give up its berth there and return"
    elif breach is None or breach.rule is Rule.DOWNTIME:
        message += f", too late for the downtime of {ship}"
    elif breach.rule is Rule.WINDOW and breach.stop_index == index:
        message += f", so {ship} starts there {_too_late(voyage, breach)}"
    else:
        message += f", and after that wait {breach.message}"
    cargo = None if index is None else voyage.calls[index].stop.cargo
    return Breach(Rule.BERTHS, message, ship, cargo, index, site, breach.excess if breach else 0.0)


def _too_late(voyage: Voyage, breach: Breach) -> str:
    stop = voyage.calls[breach.stop_index or 0].stop
    return f"{duration_text(breach.excess)} after the {stop.action} window of {stop.cargo} closes"
