"""The one rule checker. It works from the case alone, so that it can catch the algorithms out."""

import math
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta

from solver.berthing import Berthing, berthing, dp_refusal
from solver.case import TOLERANCE, Cargo, Case, Charge, Closure, Downtime, Place, Ship, Window
from solver.plan import Action, Plan, Stop
from solver.stays import berth_breaches
from solver.verdict import Breach, Call, Cost, Docking, Leg, Rule, Verdict, Voyage
from solver.wording import duration_text, moment_text, told_apart

HOUR = timedelta(hours=1)


def check(case: Case, plan: Plan) -> Verdict:
    """Time and cost any plan, and name every rule it breaks."""
    voyages = check_voyages(case, plan)
    breaches = [
        Breach(Rule.UNKNOWN_NAME, f"{route.ship} is not a ship of this case", route.ship, stop_index=0)
        for route in plan.routes
        if route.ship not in case.ship
    ]
    carrier: dict[str, str] = {}
    for voyage in voyages:
        breaches += voyage.breaches
        for index, stop in enumerate(plan.stops_of(voyage.ship)):
            if (first := carrier.setdefault(stop.cargo, voyage.ship)) != voyage.ship:
                message = f"{stop.cargo} is on both {first} and {voyage.ship}"
                breaches.append(Breach(Rule.PAIRING, message, voyage.ship, stop.cargo, index))
    if case.limits_berths:
        breaches += berth_breaches(case, voyages)

    left_out = [cargo for cargo in case.cargoes if cargo.name not in carrier]
    cost = sum((voyage.cost for voyage in voyages), Cost())
    for cargo in left_out:
        cost += Cost(spot=cargo.spot_cost or 0.0, ship_change=_change_cost(case, cargo, None))
    return Verdict(
        voyages,
        cost,
        tuple(breaches),
        left_out=tuple(cargo.name for cargo in left_out),
        mandatory_left_out=tuple(cargo.name for cargo in left_out if cargo.spot_cost is None),
    )


def check_voyages(case: Case, plan: Plan) -> tuple[Voyage, ...]:
    """Each ship of the case on its own."""
    return tuple(
        check_route(case, ship, plan.stops_of(ship.name), plan.held_on(ship.name)) for ship in case.ships
    )


def check_route(
    case: Case, ship: Ship, stops: Sequence[Stop], held: Mapping[Stop, datetime] | None = None
) -> Voyage:
    """Sail one ship through its stops, each as early as it can start. Other ships play no part."""
    log = _Logbook(case, ship)
    for index, stop in enumerate(stops):
        log.make(index, stop, held.get(stop) if held else None)
    return log.close(stops)


def _change_cost(case: Case, cargo: Cargo, ship: str | None) -> float:
    return case.settings.change_cost if cargo.agreed_ship not in (None, ship) else 0.0


class _Logbook:
    """One ship's state along its route."""

    def __init__(self, case: Case, ship: Ship) -> None:
        self.case, self.ship = case, ship
        self.tariff = case.tariffs.get(ship.name)
        self.place = ship.start
        self.clock = 0.0  # hours since the ship became available: datetimes would round
        self.last_hour = self._hours(datetime.max) - 1
        self.hold = {cargo.name: cargo.volume for cargo in case.cargoes if cargo.on_board_of == ship.name}
        self.handled = set(self.hold)
        self.after_loading, self.arriving = ship.just_loaded, ship.arriving
        self.downtimes = case.downtimes_of(ship)  # those still to come
        self.calls: list[Call] = []
        self.dockings: list[Docking] = []
        self.breaches: list[Breach] = []
        self.at: tuple[str | None, int | None, str | None] = (None, None, None)  # cargo, stop index, site
        self._limit(Rule.CAPACITY, sum(self.hold.values()), ship.capacity, "starts with", "its capacity is")

    def make(self, index: int, stop: Stop, not_before: datetime | None) -> None:
        cargo = self.case.cargo.get(stop.cargo)
        if cargo is None:
            self.at = (stop.cargo, index, None)
            self._breach(Rule.UNKNOWN_NAME, f"{stop.cargo} is not a cargo of this case")
            return
        loading = stop.action == Action.LOAD
        site = self.case.site[cargo.platform if loading else cargo.terminal]
        window = cargo.window(stop.action)
        thaw = self.ship.frozen_until if index >= len(self.ship.frozen_stops) else None
        opens = max(window.opens, thaw or window.opens)
        while self.downtimes and self.downtimes[0].comes_before(opens, not_before):
            self._dock(self.downtimes.pop(0))
        self.at = (cargo.name, index, site.name)
        leg, fuel = self._sail(site.name)

        handling = Charge(cargo.load_hours if loading else cargo.discharge_hours, 0.0)
        if self.tariff:
            handling = self.tariff.handling.get(stop, handling)
        buffer = self.case.buffer(self.ship, stop)
        held_from = self._wait(stop, window, buffer, thaw, not_before, handling.hours)
        start = self._now()
        self.clock += handling.hours

        on_arrival = sum(self.hold.values())
        if loading:
            self._load(cargo)
        else:
            self._discharge(cargo)
        on_board = sum(self.hold.values())
        draft_limit, arrival_limit = self._berth(
            berthing(self.case, self.ship, site), loading, leg, on_arrival, on_board
        )

        changes_platform = leg.is_move and loading and self.after_loading
        self.after_loading = loading
        cost = Cost(
            fuel=fuel,
            berthing=handling.cost + (site.berthing_cost if leg.is_move else 0.0),
            platform_change=self.case.settings.platform_change_penalty if changes_platform else 0.0,
            ship_change=0.0 if loading else _change_cost(self.case, cargo, self.ship.name),
        )
        self.calls.append(
            Call(
                stop=stop,
                site=site.name,
                leg=leg,
                start=start,
                end=self._now(),
                window=window,
                volume=cargo.volume,
                on_arrival=on_arrival,
                on_board=on_board,
                draft_limit=draft_limit,
                arrival_limit=arrival_limit,
                cost=cost,
                held_from=held_from,
                buffer=buffer,
            )
        )

    def close(self, stops: Sequence[Stop]) -> Voyage:
        ship = self.ship
        for name in self.hold:
            index = next((i for i, stop in enumerate(stops) if stop.cargo == name), None)
            self.at = (name, index, None)
            rule = Rule.ON_BOARD if self.case.cargo[name].on_board_of == ship.name else Rule.PAIRING
            self._breach(rule, f"{ship.name} never discharges {name}")
        for index, frozen in enumerate(ship.frozen_stops):
            if index >= len(stops) or stops[index] != frozen:
                self.at = (frozen.cargo, index if index < len(stops) else None, None)
                wanted = f"{frozen.action} {frozen.cargo}"
                self._breach(Rule.FROZEN, f"stop {index + 1} of {ship.name} is frozen as: {wanted}")
                break

        self.hold.clear()
        for downtime in self.downtimes:
            self._dock(downtime, reached=False)
        self.at = (None, len(stops) - 1 if stops else None, None)
        cost = sum((call.cost for call in self.calls), Cost(fuel=sum(d.fuel for d in self.dockings)))
        last_leg = None
        if ship.out_of_service:
            if stops:
                self._breach(Rule.OUT_OF_SERVICE, f"{ship.name} is out of service")
        else:
            if ship.end is not None:
                self.arriving = False
                last_leg, fuel = self._sail(ship.end)
                cost += Cost(fuel=fuel)
            # A ship may end its days in dock, if it has nothing to do afterwards.
            docked = self.dockings and self.dockings[-1].calls_before == len(self.calls)
            idle = docked and not (last_leg and last_leg.is_move)
            if (late := self._hours_past(ship.available_until)) > TOLERANCE and not idle:
                message = f"{ship.name} finishes {duration_text(late)} after it stops being available"
                self._breach(Rule.AVAILABILITY, message, late)
        calls, breaches = tuple(self.calls), tuple(self.breaches)
        return Voyage(ship.name, calls, last_leg, self._now(), cost, breaches, tuple(self.dockings))

    def _dock(self, downtime: Downtime, reached: bool = True) -> None:
        """Like the leg to an end position, one that no stop follows is blamed on no site."""
        name, site, done = self.ship.name, downtime.site, len(self.calls)
        self.at = (None, done - 1 if done else None, site if reached else None)
        what = f"its downtime at {site} on {moment_text(downtime.begins)}"
        if self.hold:
            self.at = (next(iter(self.hold)), *self.at[1:])
            self._breach(Rule.DOWNTIME, f"{name} still has {self.at[0]} on board at {what}")
        self.arriving = False
        leg, fuel = self._sail(site)
        starts_in_dock = not (done or self.dockings or leg.is_move)
        if (late := self._hours_past(downtime.begins)) > TOLERANCE and not starts_in_dock:
            self._breach(Rule.DOWNTIME, f"{name} is {duration_text(late)} late for {what}", late)
        self.clock, self.after_loading = max(self.clock, self._hours(downtime.ends)), False
        self.dockings.append(Docking(downtime, leg, done, fuel))

    def _sail(self, destination: Place) -> tuple[Leg, float]:
        ship, settings = self.ship, self.case.settings
        if self.tariff:
            miles, is_move = None, self.place != destination
            if (self.place, destination) not in self.tariff.legs:
                self._breach(Rule.A, f"{ship.name} cannot sail from {self.place} to {destination}")
            charge = self.tariff.legs.get((self.place, destination), Charge(0.0, 0.0))
        else:
            miles = self.case.distance(self.place, destination)
            is_move = miles > 0
            if miles == math.inf:
                self._breach(Rule.CLOSED_LEG, f"{ship.name} cannot sail from {self.place} to {destination}")
                miles = 0.0
            hours = miles / (ship.speed or settings.speed)
            charge = Charge(hours, settings.fuel_price * (ship.fuel_sailing - ship.fuel_idle) / 24 * hours)
        is_move, self.arriving = is_move or self.arriving, False
        origin, departure = self.place, self._now()
        self.place = destination
        self.clock += charge.hours
        return Leg(origin, destination, miles, is_move, departure, self._now()), charge.cost

    def _wait(
        self,
        stop: Stop,
        window: Window,
        buffer: float,
        thaw: datetime | None,
        not_before: datetime | None,
        hours: float,
    ) -> datetime | None:
        """Move the clock from the arrival to the start. Returns any start that `not_before` put off."""
        name, ready = self.ship.name, self.clock
        self.clock, rule, delay = max(ready, self._hours(window.opens)), Rule.WINDOW, "arrives"
        if thaw is not None and self._hours(thaw) > self.clock:
            self.clock, delay = self._hours(thaw), "is frozen, so it arrives"
        in_time = self._hours_past(window.closes) <= TOLERANCE
        if (closure := self._sit_out_closures(hours)) and in_time:
            rule, delay = Rule.CLOSURE, f"waits out a closure until {moment_text(closure.ends)}, so it starts"
        held_from = None
        if not_before is not None and self._hours(not_before) > self.clock:
            if self._hours_past(window.closes) <= TOLERANCE:
                rule, delay = Rule.WINDOW, "is held back, so it starts"
            held_from, self.clock = self._now(), self._hours(not_before)
            self._sit_out_closures(hours)

        if (late := self._hours_past(window.closes)) > TOLERANCE:
            when = f"{duration_text(late)} after the {stop.action} window of {stop.cargo} closes"
            self._breach(rule, f"{name} {delay} at {self.place} {when}", late)
        elif (short := ready + buffer - self._hours(window.closes)) > TOLERANCE:
            message = (
                f"{name} is ready at {self.place} {duration_text(short)} too late to keep a buffer of "
                f"{duration_text(buffer)} before the {stop.action} window of {stop.cargo} closes"
            )
            self._breach(Rule.BUFFER, message, short)
        return held_from

    def _sit_out_closures(self, hours: float) -> Closure | None:
        """Returns the last one that was in the way."""
        in_the_way = None
        for closure in self.case.closures_at(str(self.place)):
            begins, ends = self._hours(closure.begins), self._hours(closure.ends)
            if self.clock < ends and self.clock + hours > begins + TOLERANCE:
                self.clock, in_the_way = ends, closure
        return in_the_way

    def _load(self, cargo: Cargo) -> None:
        if cargo.on_board_of is not None:
            self._breach(Rule.ON_BOARD, f"{cargo.name} is already on board {cargo.on_board_of}")
        elif cargo.name in self.handled:
            self._breach(Rule.PAIRING, f"{self.ship.name} loads {cargo.name} twice")
        self.hold[cargo.name] = cargo.volume
        self.handled.add(cargo.name)

    def _discharge(self, cargo: Cargo) -> None:
        name = self.ship.name
        if self.hold.pop(cargo.name, None) is None:
            self._breach(Rule.PAIRING, f"{name} discharges {cargo.name} without having it on board")
        if cargo.pinned_ship not in (None, name):
            self._breach(Rule.PIN, f"{cargo.name} is pinned to {cargo.pinned_ship}, not {name}")
        if name in cargo.barred_ships:
            self._breach(Rule.BAR, f"{cargo.name} is barred from {name}")

    def _berth(
        self, terms: Berthing, loading: bool, leg: Leg, on_arrival: float, on_board: float
    ) -> tuple[float | None, float | None]:
        """Apply capacity, A, CF and DP at a stop. Returns the CF and DP limits there, in m³."""
        ship, site = self.ship, leg.destination
        if loading:
            self._limit(Rule.CAPACITY, on_board, ship.capacity, f"leaves {site} with", "its capacity is")
        if terms.barred_by_a:
            self._breach(Rule.A, f"{ship.name} may not berth at {site} (A)")
        if terms.barred_by_dp and loading:
            self._breach(Rule.DP, f"{ship.name} {dp_refusal(self.case, ship.name, site)}")
        draft_limit = arrival_limit = None
        if terms.draft_limit is not None:
            draft_limit = ship.capacity * terms.draft_limit / 100
            allows = f"its draft (CF {terms.draft_limit:g} %) allows"
            self._limit(Rule.CF, max(on_arrival, on_board), draft_limit, f"is at {site} with", allows)
        if terms.arrival_limit is not None and loading and leg.is_move:
            arrival_limit = ship.capacity * terms.arrival_limit / 100
            allows = f"DP ({terms.arrival_limit:g} %) allows"
            self._limit(Rule.DP, on_arrival, arrival_limit, f"arrives at {site} with", allows)
        return draft_limit, arrival_limit

    def _limit(self, rule: Rule, load: float, limit: float, does: str, allows: str) -> None:
        if load > limit + TOLERANCE:
            held, most = told_apart(load, limit)
            message = f"{self.ship.name} {does} {held} m³ on board, and {allows} {most} m³"
            self._breach(rule, message, load - limit)

    def _breach(self, rule: Rule, message: str, excess: float = 0.0) -> None:
        self.breaches.append(Breach(rule, message, self.ship.name, *self.at, excess))

    def _hours(self, moment: datetime) -> float:
        return (moment - self.ship.available_from) / HOUR

    def _hours_past(self, deadline: datetime | None) -> float:
        return 0.0 if deadline is None else self.clock - self._hours(deadline)

    def _now(self) -> datetime:
        # A closure or downtime "until further notice" may end on the last day that there is.
        return self.ship.available_from + min(self.clock, self.last_hour) * HOUR
