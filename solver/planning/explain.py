"""Why a cargo cannot go on a ship, what moving it there would cost, and why a plan leaves it out.

A move keeps the order of every other stop. For many questions about one plan, keep an `Explainer`.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from solver.case import TOLERANCE, Cargo, Case, Place, Ship
from solver.check import check_route
from solver.plan import Action, Plan, Route, Stop
from solver.planning.insertion import Timetable, with_route
from solver.planning.obstacles import Obstacles, site_of
from solver.verdict import Breach, Rule, Voyage

# Hours of lateness within which to look for the nearest miss, each tried only if the last found none.
_HORIZONS = (2 * TOLERANCE, 24.0, 96.0, math.inf)
_MISSES = 4  # how many of the equally near are put to the checker
_TIED_TO_ANOTHER_SHIP = (Rule.PIN, Rule.ON_BOARD, Rule.FROZEN)


@dataclass(frozen=True)
class Offer:
    """One ship's answer for one cargo: an extra cost with the resulting plan, or a breach."""

    ship: str
    text: str
    extra_cost: float | None = None  # the change in the whole plan's cost; negative for a saving
    plan: Plan | None = None
    breach: Breach | None = None
    carries_it: bool = False  # in the plan as it stands
    never: bool = False  # the breach holds in every plan, not only beside the ship's other cargoes


def offers(case: Case, plan: Plan, cargo: str) -> list[Offer]:
    """An offer from each ship, in the fleet's order."""
    return Explainer(case, plan).offers(cargo)


def moved(case: Case, plan: Plan, cargo: str, ship: str) -> Plan | None:
    """The plan with the cargo at its cheapest place on the ship; None where a rule bars that."""
    return Explainer(case, plan).offer(cargo, ship).plan


def reason_left_out(case: Case, plan: Plan, cargo: str) -> str:
    return Explainer(case, plan).reason_left_out(cargo)


def reasons_left_out(case: Case, plan: Plan) -> dict[str, str]:
    """The reason for each cargo that the plan leaves out. Much quicker than asking one by one."""
    explainer, carried = Explainer(case, plan), plan.carriers()
    return {c.name: explainer.reason_left_out(c.name) for c in case.cargoes if c.name not in carried}


def impossible_cargoes(case: Case) -> dict[str, str]:
    """Cargoes that no plan can carry, with the reason. It may miss one, but never names one wrongly."""
    obstacles = Obstacles(case)
    found = {}
    for cargo in case.cargoes:
        if all(obstacles.between(cargo, ship) for ship in case.ships):
            found[cargo.name] = _no_ship([b for ship in case.ships if (b := obstacles.between(cargo, ship))])
    return found


class Explainer:
    def __init__(self, case: Case, plan: Plan) -> None:
        self.case = case
        # A stale plan may name ships and cargoes that have since been removed.
        self.plan = Plan(
            tuple(
                Route(route.ship, tuple(stop for stop in route.stops if stop.cargo in case.cargo))
                for route in plan.routes
                if route.ship in case.ship
            )
        )
        self._carriers = self.plan.carriers()
        self._obstacles = Obstacles(case)
        self._voyages: dict[str, Voyage] = {}
        self._timetables: dict[str, Timetable] = {}

    def offers(self, cargo: str) -> list[Offer]:
        return [self.offer(cargo, ship.name) for ship in self.case.ships]

    def offer(self, cargo: str, ship: str) -> Offer:
        if self._carriers.get(cargo) == ship:
            return Offer(ship, f"{ship} carries {cargo} now", 0.0, self.plan, carries_it=True)
        parcel, vessel = self.case.cargo[cargo], self.case.ship[ship]
        if obstacle := self._obstacles.between(parcel, vessel):
            return Offer(ship, obstacle.message, breach=obstacle, never=True)
        voyage = self._cheapest(parcel, [vessel]) or self._nearest_miss(parcel, [vessel])
        if voyage.breaches:
            return Offer(ship, voyage.breaches[0].message, breach=voyage.breaches[0])
        return self._priced(parcel, voyage)

    def reason_left_out(self, cargo: str) -> str:
        parcel = self.case.cargo[cargo]
        obstacles = [self._obstacles.between(parcel, ship) for ship in self.case.ships]
        able = [ship for ship, obstacle in zip(self.case.ships, obstacles, strict=True) if not obstacle]
        if not able:
            return _no_ship([obstacle for obstacle in obstacles if obstacle])
        if cheapest := self._cheapest(parcel, able):
            if parcel.spot_cost is None or self._added_cost(cheapest) < self._cost_of_leaving(parcel):
                return (
                    f"Ship {cheapest.ship} could still carry it from {parcel.platform} to {parcel.terminal} "
                    f"for {self._added_cost(cheapest):,.0f}: move it there, or solve again."
                )
            return (
                f"Spot is cheaper: it costs {parcel.spot_cost:,.0f}, and carrying it from {parcel.platform} "
                f"to {parcel.terminal} would add {self._added_cost(cheapest):,.0f} "
                f"on the cheapest ship, {cheapest.ship}."
            )
        nearest = self._nearest_miss(parcel, able).breaches[0].message
        who = f"{able[0].name}, the only ship that could carry it, has no"
        if len(able) > 1:
            who = f"None of the {len(able)} ships that could carry it has"
        return (
            f"{who} time or room to load it at {parcel.platform} by "
            f"{parcel.load_window.closes:%Y-%m-%d %H:%M} and discharge it at {parcel.terminal} by "
            f"{parcel.discharge_window.closes:%Y-%m-%d %H:%M}. At best, {nearest}."
        )

    def timetable(self, ship: Ship) -> Timetable:
        if ship.name not in self._timetables:
            stops = self.plan.stops_of(ship.name)
            self._timetables[ship.name] = Timetable(self._obstacles.passages, ship, stops)
        return self._timetables[ship.name]

    def _voyage(self, ship: str) -> Voyage:
        if ship not in self._voyages:
            self._voyages[ship] = check_route(self.case, self.case.ship[ship], self.plan.stops_of(ship))
        return self._voyages[ship]

    def _added_cost(self, voyage: Voyage) -> float:
        return voyage.cost.total - self._voyage(voyage.ship).cost.total

    def _cheapest(self, cargo: Cargo, ships: Sequence[Ship]) -> Voyage | None:
        """The checker is slow, so it sees the insertions in order of cost, until one passes."""
        found = [
            (self._outlay(ship, insertion.stops) - self._voyage(ship.name).cost.total, ship, insertion.stops)
            for ship in ships
            for insertion in self.timetable(ship).insertions(cargo, _HORIZONS[0])
            if insertion.fullest <= ship.capacity + 2 * TOLERANCE
        ]
        found.sort(key=lambda entry: entry[0])
        voyages = (check_route(self.case, ship, stops) for _, ship, stops in found)
        return next((voyage for voyage in voyages if not voyage.breaches), None)

    def _outlay(self, ship: Ship, stops: Sequence[Stop]) -> float:
        """A route's cost without its times and rules. It only sets the order; the checker's is reported."""
        case, settings, tariff = self.case, self.case.settings, self.case.tariffs.get(ship.name)
        hourly = settings.fuel_price * (ship.fuel_sailing - ship.fuel_idle) / 24

        def sail(origin: Place, destination: Place) -> tuple[float, bool]:
            if tariff:
                charge = tariff.legs.get((origin, destination))
                return charge.cost if charge else 0.0, origin != destination
            hours = self._obstacles.passages.direct(ship, origin, destination)
            return hourly * hours, hours > 0

        total, place, after_loading = 0.0, ship.start, False
        for stop in stops:
            cargo, loading = case.cargo[stop.cargo], stop.action == Action.LOAD
            site = site_of(cargo, stop.action)
            fuel, moves = sail(place, site)
            changes_platform = loading and after_loading
            total += fuel + moves * (
                case.site[site].berthing_cost + changes_platform * settings.platform_change_penalty
            )
            if tariff and stop in tariff.handling:
                total += tariff.handling[stop].cost
            if not loading and cargo.agreed_ship not in (None, ship.name):
                total += settings.change_cost
            place, after_loading = site, loading
        return total if ship.end is None else total + sail(place, ship.end)[0]

    def _nearest_miss(self, cargo: Cargo, ships: Sequence[Ship]) -> Voyage:
        for horizon in _HORIZONS:
            found = [(i, ship) for ship in ships for i in self.timetable(ship).insertions(cargo, horizon)]
            if found:
                break
        found.sort(key=lambda entry: (entry[0].late, entry[0].fullest - entry[1].capacity))
        least = found[0][0].late + TOLERANCE
        voyages = (check_route(self.case, ship, i.stops) for i, ship in found[:_MISSES] if i.late <= least)
        return min(voyages, key=lambda v: (len(v.breaches), sum(breach.excess for breach in v.breaches)))

    def _priced(self, cargo: Cargo, voyage: Voyage) -> Offer:
        plan = with_route(self.plan, voyage.ship, [call.stop for call in voyage.calls])
        extra = self._added_cost(voyage)
        if (carrier := self._carriers.get(cargo.name)) is None:
            extra -= self._cost_of_leaving(cargo)
        else:
            rest: list[Stop] = [stop for stop in plan.stops_of(carrier) if stop.cargo != cargo.name]
            relieved = check_route(self.case, self.case.ship[carrier], rest)
            # Where the direct leg is longer than the detour, dropping a stop can make a ship late.
            if relieved.breaches and not self._voyage(carrier).breaches:
                text = f"Without {cargo.name}, {relieved.breaches[0].message}"
                return Offer(voyage.ship, text, breach=replace(relieved.breaches[0], message=text))
            plan, extra = with_route(plan, carrier, rest), extra + self._added_cost(relieved)
        text = (
            f"{voyage.ship} can take {cargo.name} for {abs(extra):,.0f} {'less' if extra <= -0.5 else 'more'}"
        )
        return Offer(voyage.ship, text, extra, plan)

    def _cost_of_leaving(self, cargo: Cargo) -> float:
        return (cargo.spot_cost or 0.0) + (self.case.settings.change_cost if cargo.agreed_ship else 0.0)


def _no_ship(obstacles: Sequence[Breach]) -> str:
    """One sentence for each rule and site, about the ship that comes nearest."""
    if not obstacles:
        return "No ship can carry it: the fleet is empty."
    tied = [obstacle for obstacle in obstacles if obstacle.rule in _TIED_TO_ANOTHER_SHIP]
    groups: dict[tuple[Rule, str | None], list[Breach]] = {}
    for obstacle in obstacles:
        if obstacle.rule not in _TIED_TO_ANOTHER_SHIP:
            groups.setdefault((obstacle.rule, obstacle.site), []).append(obstacle)
    sentences = ["No ship can carry it", *dict.fromkeys(obstacle.message for obstacle in tied)]
    for group in sorted(groups.values(), key=len, reverse=True):
        others = len(group) - 1
        likewise = f"; likewise {others} more ship{'s' if others > 1 else ''}" if others else ""
        sentences.append(min(group, key=lambda obstacle: obstacle.excess).message + likewise)
    return ". ".join(sentences) + "."
