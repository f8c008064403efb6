"""What each ship is bound to do (frozen stops, cargo on board), and the decisions that contradict."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, permutations, product

from solver.case import Case, Ship
from solver.check import check
from solver.plan import Action, Plan, Stop
from solver.planning.committed.discharging import least_late_order
from solver.planning.fitting.delays import LATENESS
from solver.timing import Held, clashing_stays, retime, sail_round_downtimes, timed
from solver.verdict import Rule

MOST_ORDERS = 120  # of the bound discharges, tried to end a clash at a berth


@dataclass(frozen=True)
class Conflict:
    message: str
    ship: str
    cargo: str | None = None
    rule: Rule | None = None
    site: str | None = None


class ConflictError(ValueError):
    """No plan can honour the case's decisions, not even one that leaves every free cargo out."""

    def __init__(self, found: Sequence[Conflict]) -> None:
        super().__init__(found)
        self.conflicts = tuple(found)

    def __str__(self) -> str:
        return "\n".join(conflict.message for conflict in self.conflicts)


def conflicts(case: Case, start: Plan | None = None) -> list[Conflict]:
    """Every contradiction among the decisions. A route of `start` can show that a ship has none."""
    found: tuple[Conflict, ...] = ()
    for plan in dict.fromkeys((Plan(), start or Plan())):  # the bound cargoes alone are quickest
        try:
            salvage(case, plan)
        except ConflictError as error:
            found = error.conflicts
        else:
            return []
    return list(found)


def salvage(case: Case, plan: Plan) -> Plan:
    """A valid plan that keeps what it can of `plan`, and at least what the ships are bound to do."""
    if found := list(_contradictions(case)):
        raise ConflictError(found)
    mended = _routes_mended(case, plan)
    while (berthed := timed(case, mended)) is None:
        if (lighter := _without_a_clashing_cargo(case, mended)) is None:
            return _reordered(case, _routes_mended(case, mended, bound_only=True))
        mended = _routes_mended(case, lighter)
    return berthed


def _routes_mended(case: Case, plan: Plan, bound_only: bool = False) -> Plan:
    """Each ship on its own."""
    owner = {cargo: ship.name for ship in case.ships for cargo in _bound_cargoes(case, ship)}
    mended, found = Plan(), []
    for ship in case.ships:
        stops = [
            stop
            for stop in plan.stops_of(ship.name)
            if stop.cargo in case.cargo
            and owner.get(stop.cargo, None if bound_only else ship.name) == ship.name
            and not (stop.action == Action.LOAD and case.cargo[stop.cargo].on_board_of)
        ]
        held = plan.held_on(ship.name)
        outcome = _mended(case, ship, stops, held)
        if isinstance(outcome, Conflict):
            found.append(outcome)
        elif outcome:
            mended = mended.with_route(ship.name, outcome, held)
            owner.update((stop.cargo, ship.name) for stop in outcome)
    if found:
        raise ConflictError(found)
    return mended


def _without_a_clashing_cargo(case: Case, plan: Plan) -> Plan | None:
    """A free cargo in a clash goes; failing that, one on a ship in a clash. None if there is neither."""
    plan = retime(case, plan)
    crowd = clashing_stays(case, plan)
    suspects = [(stay.ship, plan.stops_of(stay.ship)[index]) for stay in crowd for index in stay.calls]
    suspects += [(stay.ship, stop) for stay in crowd for stop in plan.stops_of(stay.ship)]
    for ship, suspect in suspects:
        if suspect.cargo not in _bound_cargoes(case, case.ship[ship]):
            rest = [stop for stop in plan.stops_of(ship) if stop.cargo != suspect.cargo]
            return plan.with_route(ship, rest, plan.held_on(ship))
    return None


def _reordered(case: Case, plan: Plan) -> Plan:
    """A plan of bound cargoes alone, in some order of discharge that the berths allow."""
    if (berthed := timed(case, plan)) is not None:
        return berthed
    clashes = check(case, retime(case, plan)).breaches
    sites = {breach.site for breach in clashes}

    def orders(ship: Ship) -> list[tuple[Ship, tuple[Stop, ...]]]:
        free = plan.stops_of(ship.name)[len(ship.frozen_stops) :]
        routes = ((*ship.frozen_stops, *order) for order in islice(permutations(free), MOST_ORDERS))
        held = plan.held_on(ship.name)
        return [(ship, r) for r in routes if not sail_round_downtimes(case, ship, r, held)[0].breaches]

    # The ships that call where the clash is come last, and so are varied first.
    ships = sorted(
        (case.ship[route.ship] for route in plan.routes),
        key=lambda ship: any(case.cargo[stop.cargo].terminal in sites for stop in plan.stops_of(ship.name)),
    )
    for routes in islice(product(*map(orders, ships)), 1, MOST_ORDERS):
        other = plan
        for ship, stops in routes:
            other = other.with_route(ship.name, stops, plan.held_on(ship.name))
        if (berthed := timed(case, other)) is not None:
            return berthed
    lead = "No way was found to berth the ships that are alongside, frozen or laden"
    raise ConflictError([Conflict(f"{lead}: {b.message}", b.ship, b.cargo, b.rule, b.site) for b in clashes])


def _bound_cargoes(case: Case, ship: Ship) -> list[str]:
    on_board = [cargo.name for cargo in case.cargoes if cargo.on_board_of == ship.name]
    return list(dict.fromkeys(on_board + [stop.cargo for stop in ship.frozen_stops]))


def pending_discharges(case: Case, ship: Ship) -> list[str]:
    """The cargoes that it must still discharge after its frozen stops, the most urgent first."""
    bound = (name for name in _bound_cargoes(case, ship) if name in case.cargo)
    pending = (name for name in bound if Stop(name, Action.DISCHARGE) not in ship.frozen_stops)
    return sorted(pending, key=lambda name: case.cargo[name].discharge_window.closes)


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


def _mended(case: Case, ship: Ship, stops: list[Stop], held: Held) -> list[Stop] | Conflict:
    """Drop free cargoes until the route is valid; failing that, find a route of the bound ones alone."""
    bound, pending = _bound_cargoes(case, ship), pending_discharges(case, ship)
    drops = [Stop(name, Action.DISCHARGE) for name in pending]
    missing = [drop for drop in drops if drop not in stops]
    stops = [*ship.frozen_stops, *missing, *(stop for stop in stops if stop not in ship.frozen_stops)]
    while breaches := sail_round_downtimes(case, ship, stops, held)[0].breaches:
        last = breaches[0].stop_index
        suspects = stops if last is None else stops[: last + 1]
        free = [stop.cargo for stop in suspects if stop.cargo not in bound]
        if not free:
            return _bound_route(case, ship, pending, held)
        stops = [stop for stop in stops if stop.cargo != free[-1]]
    return stops


def _bound_route(case: Case, ship: Ship, pending: list[str], held: Held) -> list[Stop] | Conflict:
    """The frozen stops and then the discharges that remain, in the least late order."""
    frozen = ship.frozen_stops
    plain = [*frozen, *(Stop(name, Action.DISCHARGE) for name in pending)]
    order = least_late_order(case, ship, frozen, pending, sail_round_downtimes(case, ship, plain, held)[1])
    stops = [*frozen, *order.stops]
    breaches = sail_round_downtimes(case, ship, stops, held)[0].breaches
    if not breaches:
        return stops
    # What no order can mend comes first, and then the worst delay.
    breach = max(breaches, key=lambda b: (0, b.excess) if b.rule in LATENESS else (1, 0.0))
    bound = " with its frozen stops and cargo on board" if _bound_cargoes(case, ship) else ""
    if order.best or breach.rule in (Rule.PIN, Rule.BAR, Rule.A, Rule.CAPACITY):
        at_best = ", at best" if len(pending) > 1 and breach.rule in LATENESS else ""
        message = f"{ship.name} has no possible route{bound}: {breach.message}{at_best}"
    else:
        message = (
            f"No route was found for {ship.name}{bound}, and there are too many orders to try them all. "
            f"In the best one found, {breach.message}. A Plan sheet can give an order that works"
        )
    return Conflict(message, ship.name, breach.cargo, breach.rule, breach.site)
