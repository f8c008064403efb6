"""What keeps a cargo off a ship in every plan, whatever else the ship carries."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import datetime
from itertools import pairwise

from solver.berthing import berthing, dp_refusal
from solver.case import TOLERANCE, Cargo, Case, Downtime, Place, Ship
from solver.check import HOUR
from solver.plan import Action, Stop
from solver.planning.fitting.phrases import closure_text, downtime_text, taken_text
from solver.verdict import Breach, Rule
from solver.wording import duration_text, told_apart


def actions_of(cargo: Cargo) -> tuple[Action, ...]:
    return (Action.DISCHARGE,) if cargo.on_board_of else (Action.LOAD, Action.DISCHARGE)


def site_of(cargo: Cargo, action: Action) -> str:
    return cargo.platform if action == Action.LOAD else cargo.terminal


class Passages:
    """Hours of sailing and handling, each worked out once."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self._miles: dict[tuple[Place, Place], float] = {}
        self._shortest: dict[tuple[object, Place], dict[Place, float]] = {}

    def direct(self, ship: Ship, origin: Place, destination: Place) -> float:
        leg = (origin, destination)
        if tariff := self.case.tariffs.get(ship.name):
            return tariff.legs[leg].hours if leg in tariff.legs else math.inf
        miles = self._miles.get(leg)
        if miles is None:
            miles = self._miles[leg] = self.case.distance(*leg)
        return miles / (ship.speed or self.case.settings.speed)

    def shortest(self, ship: Ship, origin: Place, destination: Place) -> float:
        """By way of any sites with a stop: a distance table may break the triangle inequality."""
        pace = ship.name if ship.name in self.case.tariffs else ship.speed
        if (pace, origin) not in self._shortest:
            self._shortest[pace, origin] = self._spread(ship, origin)
        reached = self._shortest[pace, origin]
        if destination in reached:
            return reached[destination]
        return min(hours + self.direct(ship, via, destination) for via, hours in reached.items())

    def handling(self, ship: Ship, stop: Stop) -> float:
        tariff, cargo = self.case.tariffs.get(ship.name), self.case.cargo[stop.cargo]
        if tariff and stop in tariff.handling:
            return tariff.handling[stop].hours
        return cargo.load_hours if stop.action == Action.LOAD else cargo.discharge_hours

    def _spread(self, ship: Ship, origin: Place) -> dict[Place, float]:
        waiting: dict[Place, float] = {
            site_of(cargo, action): math.inf for cargo in self.case.cargoes for action in actions_of(cargo)
        }
        waiting[origin] = 0.0
        reached = {}
        while waiting:
            here = min(waiting, key=waiting.__getitem__)
            reached[here] = hours = waiting.pop(here)
            for there, known in waiting.items():
                waiting[there] = min(known, hours + self.direct(ship, here, there))
        return reached


class Obstacles:
    def __init__(self, case: Case) -> None:
        self.case = case
        self.passages = Passages(case)
        self._frozen_on = {stop.cargo: ship.name for ship in case.ships for stop in ship.frozen_stops}
        self._alongside = sorted((s for s in case.ships if s.alongside), key=lambda s: s.available_from)

    def between(self, cargo: Cargo, ship: Ship) -> Breach | None:
        """A rule that every route of this ship with this cargo breaks. None does not promise a route."""
        return next(self._decided(cargo, ship), None) or self.unfit(cargo, ship) or self._late(cargo, ship)

    def _decided(self, cargo: Cargo, ship: Ship) -> Iterator[Breach]:
        def breach(rule: Rule, message: str) -> Breach:
            return Breach(rule, message, ship.name, cargo.name)

        if cargo.on_board_of not in (None, ship.name):
            yield breach(Rule.ON_BOARD, f"{cargo.name} is already on board {cargo.on_board_of}")
        if (holder := self._frozen_on.get(cargo.name, ship.name)) != ship.name:
            yield breach(Rule.FROZEN, f"{cargo.name} is frozen on {holder}")
        if cargo.pinned_ship not in (None, ship.name):
            yield breach(Rule.PIN, f"{cargo.name} is pinned to {cargo.pinned_ship}")
        if ship.name in cargo.barred_ships:
            yield breach(Rule.BAR, f"{cargo.name} is barred from {ship.name}")
        if ship.out_of_service:
            yield breach(Rule.OUT_OF_SERVICE, f"{ship.name} is out of service")

    def unfit(self, cargo: Cargo, ship: Ship) -> Breach | None:
        """Capacity, A, CF or DP, even with nothing else on board."""

        def breach(rule: Rule, text: str, site: str | None, excess: float = 0.0) -> Breach:
            return Breach(rule, f"{ship.name} {text}", ship.name, cargo.name, site=site, excess=excess)

        def too_much(limit: float) -> str:
            most, volume = told_apart(limit, cargo.volume)
            return f"{most} m³, and {cargo.name} is {volume} m³"

        if cargo.volume > ship.capacity + TOLERANCE:
            text = f"is too small: its capacity is {too_much(ship.capacity)}"
            return breach(Rule.CAPACITY, text, None, cargo.volume - ship.capacity)
        for action in actions_of(cargo):
            site = site_of(cargo, action)
            terms = berthing(self.case, ship, self.case.site[site])
            if terms.barred_by_a:
                return breach(Rule.A, f"may not berth at {site} (A)", site)
            if terms.barred_by_dp and action == Action.LOAD:
                return breach(Rule.DP, dp_refusal(self.case, ship.name, site), site)
            if terms.draft_limit is not None:
                limit = ship.capacity * terms.draft_limit / 100
                if cargo.volume > limit + TOLERANCE:
                    text = f"is too deep for {site}: its draft (CF {terms.draft_limit:g} %) allows "
                    return breach(Rule.CF, text + too_much(limit), site, cargo.volume - limit)
        return None

    def _late(self, cargo: Cargo, ship: Ship) -> Breach | None:
        downtimes = self.case.downtimes_of(ship) if self.case.downtimes else None
        if not downtimes:
            return self._late_between(cargo, ship)
        spells = list(pairwise([None, *downtimes, None]))[: 1 if cargo.on_board_of else None]
        found = [breach for spell in spells if (breach := self._late_between(cargo, ship, *spell))]
        if len(found) < len(spells):
            return None
        # A downtime is blamed only if the ship would be in time without it.
        return self._late_between(cargo, ship) or min(
            found, key=lambda b: (b.rule is not Rule.DOWNTIME, b.excess)
        )

    def _late_between(
        self, cargo: Cargo, ship: Ship, after: Downtime | None = None, before: Downtime | None = None
    ) -> Breach | None:
        # Shortest paths are dear, and needed only to confirm what the direct legs suggest.
        found = self._late_by(cargo, ship, after, before, self.passages.direct)
        found = found and self._late_by(cargo, ship, after, before, self.passages.shortest)
        if found and after and found.rule is not Rule.DOWNTIME:
            return replace(found, rule=Rule.DOWNTIME, message=f"{downtime_text(after)}, and {found.message}")
        return found

    def _late_by(
        self,
        cargo: Cargo,
        ship: Ship,
        after: Downtime | None,
        before: Downtime | None,
        sail: Callable[[Ship, Place, Place], float],
    ) -> Breach | None:
        def hours(moment: datetime) -> float:
            return (moment - ship.available_from) / HOUR

        def breach(rule: Rule, message: str, site: str | None, late: float = 0.0) -> Breach:
            return Breach(rule, message, ship.name, cargo.name, site=site, excess=late)

        no_way = Rule.A if ship.name in self.case.tariffs else Rule.CLOSED_LEG
        place, clock, cause = ship.start, 0.0, None
        if after:
            place, clock = after.site, hours(after.ends)
        for action in actions_of(cargo):
            stop, site, window = Stop(cargo.name, action), site_of(cargo, action), cargo.window(action)
            ready, closes = clock + sail(ship, place, site), hours(window.closes)
            if ready == math.inf:
                return breach(no_way, f"{ship.name} cannot sail to {site}", site)
            place, clock, does = site, max(ready, hours(window.opens)), "arrives"
            if ship.frozen_until and stop not in ship.frozen_stops and hours(ship.frozen_until) > clock:
                clock, does = hours(ship.frozen_until), "is frozen, so it arrives"
            handling = self.passages.handling(ship, stop)
            if (self.case.closures or self._alongside) and clock - closes <= TOLERANCE:
                for rule, text, ends in self._waits(ship, site, clock, handling):
                    clock, does, cause = ends, "starts", (rule, text)
            if (late := clock - closes) > TOLERANCE:
                message = (
                    f"{ship.name} {does} at {site} {duration_text(late)} after "
                    f"the {action} window of {cargo.name} closes, at the earliest"
                )
                if cause and (does == "starts" or ready - closes > TOLERANCE):
                    return breach(cause[0], f"{cause[1]}, and {message}", site, late)
                return breach(Rule.WINDOW, message, site, late)
            if (buffer := self.case.buffer(ship, stop)) and (late := ready + buffer - closes) > TOLERANCE:
                message = (
                    f"{ship.name} is ready at {site} {duration_text(late)} too late to keep a buffer of "
                    f"{duration_text(buffer)} before the {action} window of {cargo.name} closes"
                )
                return breach(Rule.BUFFER, f"{message}, at the earliest", site, late)
            clock += handling
        end, due = (before.site, before.begins) if before else (ship.end, ship.available_until)
        if end is not None:
            clock += sail(ship, place, end)
        if clock == math.inf:
            return breach(no_way, f"{ship.name} cannot sail on from {place} to {end}", None)
        if due is None or (late := clock - hours(due)) <= TOLERANCE:
            return None
        when = f"after discharging at {cargo.terminal}"
        if before:
            message = f"{downtime_text(before)}, and is at least {duration_text(late)} late for it {when}"
            return breach(Rule.DOWNTIME, message, None, late)
        message = f"{ship.name} stops being available {duration_text(late)} too soon to finish {when}"
        return breach(Rule.AVAILABILITY, message, None, late)

    def _waits(
        self, ship: Ship, site: str, start: float, handling: float
    ) -> Iterator[tuple[Rule, str, float]]:
        """For the ships that begin alongside, and for closures: each with the hour at which it ends."""
        berths = self.case.site[site].berths
        there = [other for other in self._alongside if other.start == site and other.name != ship.name]
        if berths and len(there) >= berths and handling > 2 * TOLERANCE:
            free = there[-berths].available_from
            if (ends := (free - ship.available_from) / HOUR) > start + TOLERANCE:
                start = ends
                yield Rule.BERTHS, taken_text(site, [other.name for other in there[-berths:]], free), ends
        for closure in self.case.closures_at(site):
            begins, ends = (
                (moment - ship.available_from) / HOUR for moment in (closure.begins, closure.ends)
            )
            if start < ends and start + handling > begins + TOLERANCE:
                start = ends
                yield Rule.CLOSURE, closure_text(closure), ends
