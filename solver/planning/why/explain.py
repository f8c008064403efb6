"""Why a cargo cannot go on a ship, what moving it there would cost, and why a plan leaves it out.

A move keeps the order of every other stop, and its side of each downtime. For many questions about one
plan, keep an `Explainer`.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from solver.case import TOLERANCE, Cargo, Case, Place, Ship
from solver.money import money_text, priced
from solver.plan import Action, Plan, Stop, route_of
from solver.planning.fitting.delays import berth_breach, first_breach
from solver.planning.fitting.harbour import Blocked, Fitted, Harbour
from solver.planning.fitting.insertion import Timetable
from solver.planning.fitting.itinerary import Itinerary, Sailing, sail
from solver.planning.fitting.obstacles import Obstacles, site_of
from solver.planning.fitting.steps import Steps, finished
from solver.planning.why.overbooking import Overbooking, overbooked_sites
from solver.verdict import Breach, Rule
from solver.wording import told_apart

MOST_BERTHINGS = 40  # places tried at the berths for one answer, the cheapest first
# Hours of lateness within which to look for the nearest miss, each tried only if the last found none.
_HORIZONS = (2 * TOLERANCE, 24.0, 96.0, math.inf)
_MISSES = 4  # how many of the equally near are put to the checker
_TIED_TO_ANOTHER_SHIP = (Rule.PIN, Rule.ON_BOARD, Rule.FROZEN)
# A solve's report and its workbook ask in turn. A case has no hash, so `lru_cache` will not do.
_last_reasons: list[tuple[Plan, Case, dict[str, str]]] = []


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
    for known_plan, known_case, reasons in list(_last_reasons):
        if (known_plan, known_case) == (plan, case):
            return dict(reasons)
    explainer = Explainer(case, plan)
    carried = explainer.plan.carriers()
    reasons = {c.name: explainer.reason_left_out(c.name) for c in case.cargoes if c.name not in carried}
    _last_reasons[:] = [(plan, case, reasons)]
    return dict(reasons)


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
                route_of(
                    route.ship, [s for s in route.stops if s.cargo in case.cargo], plan.held_on(route.ship)
                )
                for route in plan.routes
                if route.ship in case.ship
            )
        )
        self._carriers = self.plan.carriers()
        self._obstacles = Obstacles(case)
        self.harbour = Harbour(case, self.plan)
        self._timetables: dict[str, Timetable] = {}

    def offers(self, cargo: str) -> list[Offer]:
        return [self.offer(cargo, ship.name) for ship in self.case.ships]

    def offer(self, cargo: str, ship: str) -> Offer:
        return finished(self.offer_steps(cargo, ship))

    def offer_steps(self, cargo: str, ship: str) -> Steps[Offer]:
        carrier = self._carriers.get(cargo)
        if carrier == ship:
            return Offer(ship, f"{ship} carries {cargo} now", 0.0, self.plan, carries_it=True)
        parcel, vessel = self.case.cargo[cargo], self.case.ship[ship]
        if obstacle := self._obstacles.between(parcel, vessel):
            return Offer(ship, obstacle.message, breach=obstacle, never=True)
        outcome = (yield from self._cheapest(parcel, [vessel])) or self._nearest_miss(parcel, [vessel])
        if isinstance(outcome, Breach):
            return Offer(ship, outcome.message, breach=outcome)
        extra = outcome.extra_cost - (0.0 if carrier else self._cost_of_leaving(parcel))
        text = f"{ship} can take {cargo} for {self._money(abs(extra))} {'less' if extra <= -0.5 else 'more'}"
        return Offer(ship, text, extra, outcome.plan)

    def reason_left_out(self, cargo: str) -> str:
        return finished(self.reason_steps(cargo))

    def reason_steps(self, cargo: str) -> Steps[str]:
        parcel = self.case.cargo[cargo]
        obstacles = [self._obstacles.between(parcel, ship) for ship in self.case.ships]
        able = [ship for ship, obstacle in zip(self.case.ships, obstacles, strict=True) if not obstacle]
        if not able:
            return _no_ship([obstacle for obstacle in obstacles if obstacle])
        yield
        outcome = yield from self._cheapest(parcel, able)
        if isinstance(outcome, Fitted):
            ship, added = outcome.plan.carriers()[cargo], outcome.extra_cost
            if parcel.spot_cost is None or added < self._cost_of_leaving(parcel):
                return (
                    f"Ship {ship} could still carry it from {parcel.platform} to {parcel.terminal} "
                    f"for {self._money(added)}: move it there, or solve again."
                )
            figures = told_apart(round(parcel.spot_cost, 2), round(added, 2))
            spot, carried = (priced(figure, self.case.settings.currency) for figure in figures)
            return (
                f"Spot is cheaper: it costs {spot}, and carrying it from {parcel.platform} "
                f"to {parcel.terminal} would add {carried} on the cheapest ship, {ship}."
            )
        crowds = [found for found in self._overbookings if cargo in found.cargoes]
        overbooked = "".join(f"{found.site} is overbooked. {found.message} " for found in crowds)
        if outcome:
            return f"{overbooked or 'No berth is free for it. '}In this plan, {outcome.message}."
        nearest = self._nearest_miss(parcel, able).message
        who = f"{able[0].name}, the only ship that could carry it, has no"
        if len(able) > 1:
            who = f"None of the {len(able)} ships that could carry it has"
        return (
            f"{overbooked}{who} time or room to load it at {parcel.platform} by "
            f"{parcel.load_window.closes:%Y-%m-%d %H:%M} and discharge it at {parcel.terminal} by "
            f"{parcel.discharge_window.closes:%Y-%m-%d %H:%M}. At best, {nearest}."
        )

    def timetable(self, ship: Ship) -> Timetable:
        if ship.name not in self._timetables:
            itinerary = self.harbour.itinerary(ship.name)
            self._timetables[ship.name] = Timetable(self._obstacles.passages, ship, itinerary)
        return self._timetables[ship.name]

    @cached_property
    def _overbookings(self) -> list[Overbooking]:
        return overbooked_sites(self.case)

    def _cheapest(self, cargo: Cargo, ships: Sequence[Ship]) -> Steps[Fitted | Breach | None]:
        """None if the cargo fits no route; a breach if the berths or its present ship stand in the way."""
        blocked: list[Blocked] = []
        relieved: dict[str, Sailing] = {}
        for sailing in self._places(cargo, ships):
            if not relieved and (carrier := self._carriers.get(cargo.name)):
                own = [Stop(cargo.name, action) for action in Action]
                rest = sail(
                    self.case, carrier, tuple(s for s in self.harbour.itinerary(carrier) if s not in own)
                )
                # Where the direct leg is longer than the detour, dropping a stop can make a ship late.
                if rest.voyage.breaches and not self.harbour.sailing(carrier).voyage.breaches:
                    breach = first_breach(self.case, rest.voyage)
                    return replace(breach, message=f"Without {cargo.name}, {breach.message}")
                relieved[carrier] = rest
            outcome = yield from self.harbour.fitted(self.case, relieved | {sailing.voyage.ship: sailing})
            if isinstance(outcome, Fitted):
                return outcome
            blocked.append(outcome)
            if len(blocked) == MOST_BERTHINGS or self._full_without(cargo):
                break
            yield
        return berth_breach(self.case, blocked[0]) if blocked else None

    def _full_without(self, cargo: Cargo) -> bool:
        """The plan already serves as many of an overbooked site's cargoes as any plan can."""
        return any(
            sum(name not in self._carriers for name in found.cargoes) <= found.unserved
            for found in self._overbookings
            if cargo.name in found.cargoes and cargo.name not in self._carriers
        )

    def _places(self, cargo: Cargo, ships: Sequence[Ship]) -> Iterator[Sailing]:
        """Those that break no rule of the ship's own. The checker is slow, so it sees the cheapest first."""
        found = [
            (
                self._outlay(ship, itinerary) - self.harbour.sailing(ship.name).voyage.cost.total,
                ship,
                itinerary,
            )
            for ship in ships
            for _, fullest, itinerary in self.timetable(ship).insertions(cargo, _HORIZONS[0])
            if fullest <= ship.capacity + 2 * TOLERANCE
        ]
        found.sort(key=lambda entry: entry[0])
        sailings = (sail(self.case, ship.name, itinerary) for _, ship, itinerary in found)
        return (sailing for sailing in sailings if not sailing.voyage.breaches)

    def _outlay(self, ship: Ship, itinerary: Itinerary) -> float:
        """A route's cost without its times and rules. It only sets the order; the checker's is reported."""
        case, settings, tariff = self.case, self.case.settings, self.case.tariffs.get(ship.name)
        hourly = settings.fuel_price * (ship.fuel_sailing - ship.fuel_idle) / 24

        def leg(origin: Place, destination: Place) -> tuple[float, bool]:
            if tariff:
                charge = tariff.legs.get((origin, destination))
                return charge.cost if charge else 0.0, origin != destination
            hours = self._obstacles.passages.direct(ship, origin, destination)
            return hourly * hours, hours > 0

        total, place, after_loading, arriving = 0.0, ship.start, ship.just_loaded, ship.arriving
        for stop in itinerary:
            if isinstance(stop, int):
                yard = case.downtimes[stop].site
                total, place, after_loading, arriving = total + leg(place, yard)[0], yard, False, False
                continue
            cargo, loading = case.cargo[stop.cargo], stop.action == Action.LOAD
            site = site_of(cargo, stop.action)
            fuel, moves = leg(place, site)
            changes_platform = loading and after_loading
            total += fuel + (moves or arriving) * (
                case.site[site].berthing_cost + changes_platform * settings.platform_change_penalty
            )
            if tariff and stop in tariff.handling:
                total += tariff.handling[stop].cost
            if not loading and cargo.agreed_ship not in (None, ship.name):
                total += settings.change_cost
            place, after_loading, arriving = site, loading, False
        return total if ship.end is None else total + leg(place, ship.end)[0]

    def _nearest_miss(self, cargo: Cargo, ships: Sequence[Ship]) -> Breach:
        for horizon in _HORIZONS:
            found = [(i, ship) for ship in ships for i in self.timetable(ship).insertions(cargo, horizon)]
            if found:
                break
        found.sort(key=lambda entry: (entry[0].late, entry[0].fullest - entry[1].capacity))
        least = found[0][0].late + TOLERANCE
        voyages = (sail(self.case, s.name, i.itinerary).voyage for i, s in found[:_MISSES] if i.late <= least)
        nearest = min(voyages, key=lambda v: (len(v.breaches), sum(breach.excess for breach in v.breaches)))
        return first_breach(self.case, nearest)

    def _money(self, amount: float) -> str:
        return money_text(amount, self.case.settings.currency, 0)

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
