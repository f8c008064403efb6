"""What each ship is bound to do (frozen stops, cargo on board), and the decisions that contradict."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import timedelta

from solver.case import Case, Ship
from solver.check import check_route
from solver.plan import Action, Plan, Route, Stop
from solver.verdict import Breach, Rule

SECOND = timedelta(seconds=1)  # well over the checker's tolerance


@dataclass(frozen=True)
class Conflict:
    message: str
    ship: str
    cargo: str | None = None
    rule: Rule | None = None


class ConflictError(ValueError):
    """No plan can honour the case's decisions, not even one that leaves every free cargo out."""

    def __init__(self, found: Sequence[Conflict]) -> None:
        super().__init__(found)
        self.conflicts = tuple(found)

    def __str__(self) -> str:
        return "\n".join(conflict.message for conflict in self.conflicts)


def conflicts(case: Case, start: Plan | None = None) -> list[Conflict]:
    """Every contradiction among the decisions. A route of `start` can show that a ship has none."""
    try:
        salvage(case, start or Plan())
    except ConflictError as error:
        return list(error.conflicts)
    return []


def salvage(case: Case, plan: Plan) -> Plan:
    """A valid plan that keeps what it can of `plan`, and at least what the ships are bound to do."""
    found = list(_contradictions(case))
    if found:
        raise ConflictError(found)
    owner = {cargo: ship.name for ship in case.ships for cargo in _bound_cargoes(case, ship)}
    routes = []
    for ship in case.ships:
        stops = [
            stop
            for stop in plan.stops_of(ship.name)
            if stop.cargo in case.cargo
            and owner.get(stop.cargo, ship.name) == ship.name
            and not (stop.action == Action.LOAD and case.cargo[stop.cargo].on_board_of)
        ]
        outcome = _mended(case, ship, stops)
        if isinstance(outcome, Breach):
            bound = " with its frozen stops and cargo on board" if _bound_cargoes(case, ship) else ""
            message = f"{ship.name} has no possible route{bound}: {outcome.message}"
            found.append(Conflict(message, ship.name, outcome.cargo, outcome.rule))
        elif outcome:
            routes.append(Route(ship.name, tuple(outcome)))
            owner.update((stop.cargo, ship.name) for stop in outcome)
    if found:
        raise ConflictError(found)
    return Plan(tuple(routes))


def _bound_cargoes(case: Case, ship: Ship) -> list[str]:
    on_board = [cargo.name for cargo in case.cargoes if cargo.on_board_of == ship.name]
    return list(dict.fromkeys(on_board + [stop.cargo for stop in ship.frozen_stops]))


def _contradictions(case: Case) -> Iterator[Conflict]:
    owner: dict[str, str] = {}
    for ship in case.ships:
        for name in _bound_cargoes(case, ship):
            if owner.setdefault(name, ship.name) != ship.name:
                message = f"{name} is on board or frozen on both {owner[name]} and {ship.name}"
                yield Conflict(message, ship.name, name, Rule.FROZEN)
            if ship.out_of_service:
                message = f"{ship.name} is out of service, but {name} is on board or frozen on it"
                yield Conflict(message, ship.name, name, Rule.OUT_OF_SERVICE)
    for cargo in case.cargoes:
        if (pin := cargo.pinned_ship) is None:
            continue
        if pin in cargo.barred_ships:
            yield Conflict(
                f"{cargo.name} is both pinned to {pin} and barred from it", pin, cargo.name, Rule.BAR
            )


def _mended(case: Case, ship: Ship, stops: list[Stop]) -> list[Stop] | Breach:
    """Drop free cargoes until the route is valid; failing that, find a route of the bound ones alone."""
    bound = _bound_cargoes(case, ship)
    pending = [
        name for name in bound if name in case.cargo and Stop(name, Action.DISCHARGE) not in ship.frozen_stops
    ]
    pending.sort(key=lambda name: case.cargo[name].discharge_window.closes)
    drops = [Stop(name, Action.DISCHARGE) for name in pending]
    missing = [drop for drop in drops if drop not in stops]
    stops = [*ship.frozen_stops, *missing, *(stop for stop in stops if stop not in ship.frozen_stops)]
    while breaches := check_route(case, ship, stops).breaches:
        last = breaches[0].stop_index
        suspects = stops if last is None else stops[: last + 1]
        free = [stop.cargo for stop in suspects if stop.cargo not in bound]
        if not free:
            return _discharge_all(case, ship, list(ship.frozen_stops), pending, {})
        stops = [stop for stop in stops if stop.cargo != free[-1]]
    return stops


def _discharge_all(
    case: Case, ship: Ship, stops: list[Stop], pending: list[str], failed: dict[object, Breach]
) -> list[Stop] | Breach:
    """Try the orders in which to discharge; a failure is the breach of the most urgent order."""
    voyage = check_route(case, ship, stops)
    for breach in voyage.breaches:
        # Until all is discharged, cargo still on board and the leg to the end position prove nothing.
        if not pending or breach.site is not None or breach.rule in (Rule.CAPACITY, Rule.UNKNOWN_NAME):
            return breach
    if not pending:
        return stops
    for name in pending:
        # What no order can mend is found at once, not after trying them all.
        for breach in check_route(case, ship, [*stops, Stop(name, Action.DISCHARGE)]).breaches:
            if breach.rule in (Rule.PIN, Rule.BAR, Rule.A):
                return breach
    if voyage.calls and case.cargo[pending[0]].discharge_window.closes < voyage.calls[-1].end - SECOND:
        return check_route(case, ship, [*stops, Stop(pending[0], Action.DISCHARGE)]).breaches[0]
    state = (tuple(pending), *((call.site, call.end) for call in voyage.calls[-1:]))
    if state not in failed:
        for name in pending:
            rest = [other for other in pending if other != name]
            outcome = _discharge_all(case, ship, [*stops, Stop(name, Action.DISCHARGE)], rest, failed)
            if not isinstance(outcome, Breach):
                return outcome
            failed.setdefault(state, outcome)
    return failed[state]
