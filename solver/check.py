"""The one rule checker. It works from the case alone, so that it can catch the algorithms out."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from solver.berthing import Berthing, berthing
from solver.case import TOLERANCE, Cargo, Case, Charge, Place, Ship, Window
from solver.plan import Action, Plan, Stop
from solver.verdict import Breach, Call, Cost, Leg, Rule, Verdict, Voyage

HOUR = timedelta(hours=1)


def check(case: Case, plan: Plan) -> Verdict:
    """Time and cost any plan, and name every rule it breaks."""
    voyages = tuple(check_route(case, ship, plan.stops_of(ship.name)) for ship in case.ships)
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


def check_route(case: Case, ship: Ship, stops: Sequence[Stop]) -> Voyage:
    """Sail one ship through its stops, each as early as it can start."""
    log = _Logbook(case, ship)
    for index, stop in enumerate(stops):
        log.make(index, stop)
    return log.close(stops)


def _change_cost(case: Case, cargo: Cargo, ship: str | None) -> float:
    return case.settings.change_cost if cargo.agreed_ship not in (None, ship) else 0.0


def duration_text(hours: float) -> str:
    if hours >= 1:
        return f"{round(hours, 1):g} h"
    return f"{hours * 60:.0f} min" if hours >= 1 / 60 else "less than a minute"


class _Logbook:
    """One ship's state along its route."""

    def __init__(self, case: Case, ship: Ship) -> None:
        self.case, self.ship = case, ship
        self.tariff = case.tariffs.get(ship.name)
        self.place = ship.start
        self.clock = 0.0  # hours since the ship became available: datetimes would round
        self.hold = {cargo.name: cargo.volume for cargo in case.cargoes if cargo.on_board_of == ship.name}
        self.handled = set(self.hold)
        self.calls: list[Call] = []
        self.breaches: list[Breach] = []
        self.at: tuple[str | None, int | None, str | None] = (None, None, None)  # cargo, stop index, site
        self._limit(Rule.CAPACITY, sum(self.hold.values()), ship.capacity, "starts with", "its capacity is")

    def make(self, index: int, stop: Stop) -> None:
        cargo = self.case.cargo.get(stop.cargo)
        if cargo is None:
            self.at = (stop.cargo, index, None)
            self._breach(Rule.UNKNOWN_NAME, f"{stop.cargo} is not a cargo of this case")
            return
        loading = stop.action == Action.LOAD
        site = self.case.site[cargo.platform if loading else cargo.terminal]
        self.at = (cargo.name, index, site.name)
        leg, fuel = self._sail(site.name)

        window = cargo.load_window if loading else cargo.discharge_window
        start = self._wait(index, stop, window)
        handling = Charge(cargo.load_hours if loading else cargo.discharge_hours, 0.0)
        if self.tariff:
            handling = self.tariff.handling.get(stop, handling)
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

        after_loading = bool(self.calls) and self.calls[-1].stop.action == Action.LOAD
        changes_platform = leg.is_move and loading and after_loading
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

        self.at = (None, len(stops) - 1 if stops else None, None)
        cost = sum((call.cost for call in self.calls), Cost())
        last_leg = None
        if ship.out_of_service:
            if stops:
                self._breach(Rule.OUT_OF_SERVICE, f"{ship.name} is out of service")
        else:
            if ship.end is not None:
                last_leg, fuel = self._sail(ship.end)
                cost += Cost(fuel=fuel)
            if (late := self._hours_past(ship.available_until)) > TOLERANCE:
                message = f"{ship.name} finishes {duration_text(late)} after it stops being available"
                self._breach(Rule.AVAILABILITY, message, late)
        return Voyage(ship.name, tuple(self.calls), last_leg, self._now(), cost, tuple(self.breaches))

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
            hours = miles / (ship.speed or settings.speed)
            charge = Charge(hours, settings.fuel_price * (ship.fuel_sailing - ship.fuel_idle) / 24 * hours)
        origin, departure = self.place, self._now()
        self.place = destination
        self.clock += charge.hours
        return Leg(origin, destination, miles, is_move, departure, self._now()), charge.cost

    def _wait(self, index: int, stop: Stop, window: Window) -> datetime:
        self.clock = max(self.clock, self._hours(window.opens))
        held = ""
        thaw = self.ship.frozen_until
        if thaw is not None and index >= len(self.ship.frozen_stops) and self._hours(thaw) > self.clock:
            self.clock, held = self._hours(thaw), "is frozen, so it "
        if (late := self._hours_past(window.closes)) > TOLERANCE:
            message = (
                f"{self.ship.name} {held}arrives at {self.place} {duration_text(late)} after "
                f"the {stop.action} window of {stop.cargo} closes"
            )
            self._breach(Rule.WINDOW, message, late)
        return self._now()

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
            self._breach(Rule.DP, f"{ship.name} may not load at {site} (DP)")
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
            message = f"{self.ship.name} {does} {load:,.0f} m³ on board, and {allows} {limit:,.0f} m³"
            self._breach(rule, message, load - limit)

    def _breach(self, rule: Rule, message: str, excess: float = 0.0) -> None:
        self.breaches.append(Breach(rule, message, self.ship.name, *self.at, excess))

    def _hours(self, moment: datetime) -> float:
        return (moment - self.ship.available_from) / HOUR

    def _hours_past(self, deadline: datetime | None) -> float:
        return 0.0 if deadline is None else self.clock - self._hours(deadline)

    def _now(self) -> datetime:
        return self.ship.available_from + self.clock * HOUR
