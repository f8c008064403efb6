"""Accepting a delay: the deadlines of what is committed move by the least that is needed."""

from contextlib import suppress
from dataclasses import replace
from datetime import timedelta

from solver.case import Case, Ship, Window
from solver.check import HOUR
from solver.plan import Action, Plan
from solver.planning.committed.commitments import ConflictError, conflicts, salvage
from solver.planning.committed.lateness import LateRoute, least_late, plan_of, whole_minutes
from solver.planning.decisions import change_cargo, change_ship
from solver.planning.fitting.delays import LATENESS
from solver.record import Entry, Happening
from solver.verdict import Call, Rule
from solver.wording import moment_text

LONGEST_DELAY = 90 * 24  # hours; more is a mistyped date, or a closure until further notice
ROUNDS = 4  # a ship that is kept longer may meet a downtime that did not concern it

_LATE = {Happening.LATE_LOAD: Action.LOAD, Happening.LATE_DISCHARGE: Action.DISCHARGE}


def accept_delays(case: Case, plan: Plan | None = None) -> tuple[Case, Plan]:
    """The case with time for its frozen stops and cargo on board, and what is still valid of the plan.

    Each deadline that moves is added to the case's record. Raises ConflictError where time is no cure.
    """
    plan = bound = plan or Plan()
    found = first = conflicts(case, plan)
    for _ in range(ROUNDS):
        if not found or any(conflict.rule not in (*LATENESS, Rule.BERTHS) for conflict in found):
            break
        if (routes := least_late(case, plan)) is None:
            break
        for name, route in routes.items():
            if _longest(case, case.ship[name], route) > LONGEST_DELAY:
                raise ConflictError(first)
            case = _with_time_for(case, case.ship[name], route)
        bound = plan_of(routes)
        found = conflicts(case, bound)
    if found:
        raise ConflictError(found)
    with suppress(ConflictError):
        return case, salvage(case, plan)
    return case, salvage(case, bound if first else Plan())


def accepted_delays(case: Case) -> list[Entry]:
    """Those in the record that still bear on the case. Several of one window are told as one."""
    delays: dict[object, Entry] = {}
    for entry in (entry for entry in case.record if _still_bears(case, entry)):
        key = (entry.what, entry.cargo) if entry.what in _LATE else entry
        first = min(entry.when, delays.get(key, entry).when)
        delays[key] = replace(entry, when=first, hours=entry.hours + (entry.when - first) / HOUR)
    return list(delays.values())


def _still_bears(case: Case, entry: Entry) -> bool:
    cargo, ship = case.cargo.get(entry.cargo), case.ship.get(entry.ship)
    if cargo and entry.what in _LATE:
        window = cargo.window(_LATE[entry.what])
        return window.opens <= entry.when < window.closes - timedelta(seconds=1)
    if cargo and entry.what is Happening.BUFFER_CUT:
        return cargo.discharge_window.opens <= entry.when and not cargo.on_board_of
    if ship and entry.what in (Happening.KEPT_LONGER, Happening.DOWNTIME_PUT_OFF):
        return ship.available_from <= entry.when + entry.hours * HOUR
    return False


def delay_text(entry: Entry) -> str:
    hours = f"{round(entry.hours, 2):g} h"
    due, moved = moment_text(entry.when), moment_text(entry.when + entry.hours * HOUR)
    if entry.what in _LATE:
        return (
            f"{entry.cargo} is {hours} late: its {_LATE[entry.what]} window at {entry.site} "
            f"is extended from {due} to {moved} for {entry.ship}"
        )
    if entry.what is Happening.BUFFER_CUT:
        return f"the buffer of {entry.cargo} is cut by {hours} for {entry.ship}"
    if entry.what is Happening.KEPT_LONGER:
        return f"{entry.ship} finishes {hours} late: Available until is extended from {due} to {moved}"
    return f"the downtime of {entry.ship} at {entry.site} is put off by {hours}, from {due} to {moved}"


def _longest(case: Case, ship: Ship, route: LateRoute) -> float:
    pairs = zip(case.downtimes_of(ship), route.downtimes, strict=True)
    put_off = [(new.begins - old.begins) / HOUR for old, new in pairs]
    return max([0.0, *put_off, *(b.excess for b in route.voyage.breaches if b.rule is not Rule.BUFFER)])


def _with_time_for(case: Case, ship: Ship, route: LateRoute) -> Case:
    for old, new in zip(case.downtimes_of(ship), route.downtimes, strict=True):
        if new != old:
            hours = (new.begins - old.begins) / HOUR
            case = replace(case, downtimes=tuple(new if d == old else d for d in case.downtimes))
            case = _noted(
                case, Entry(Happening.DOWNTIME_PUT_OFF, old.begins, ship.name, site=old.site, hours=hours)
            )
    for call in route.voyage.calls:
        case = _with_time_at(case, ship, call)
    for breach in route.voyage.breaches:
        if breach.rule is Rule.AVAILABILITY and ship.available_until:
            hours = whole_minutes(breach.excess)
            case = change_ship(case, ship.name, available_until=ship.available_until + hours * HOUR)
            case = _noted(case, Entry(Happening.KEPT_LONGER, ship.available_until, ship.name, hours=hours))
    return case


def _with_time_at(case: Case, ship: Ship, call: Call) -> Case:
    name, due, loading = call.stop.cargo, call.window.closes, call.stop.action == Action.LOAD
    entry = Entry(
        Happening.LATE_LOAD if loading else Happening.LATE_DISCHARGE, due, ship.name, name, call.site
    )
    late = whole_minutes((call.start - due) / HOUR)
    window = Window(call.window.opens, due + late * HOUR)
    if late:
        case = change_cargo(case, name, **{"load_window" if loading else "discharge_window": window})
        case = _noted(case, replace(entry, hours=late))
    # Only the discharge of a frozen loading still has a buffer.
    if cut := min(call.buffer, whole_minutes(call.buffer - (window.closes - call.leg.arrival) / HOUR)):
        case = change_cargo(case, name, buffer=call.buffer - cut)
        case = _noted(case, replace(entry, what=Happening.BUFFER_CUT, hours=cut))
    return case


def _noted(case: Case, entry: Entry) -> Case:
    return replace(case, record=(*case.record, entry))
