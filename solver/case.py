"""The planning problem as frozen data. Volumes are m³, distances nautical miles, limits percent."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from enum import StrEnum
from functools import cached_property

from solver.plan import Action, Stop
from solver.record import Entry

TOLERANCE = 1e-6  # m³ and hours: real cases fill a ship exactly
EARTH_RADIUS = 3440.065  # nautical miles
ADVISORY = {"advisory": True}  # marks a setting that changes what is said of a plan, and never the plan


class SiteKind(StrEnum):
    PLATFORM = "platform"
    TERMINAL = "terminal"
    PORT = "port"  # loads and discharges, with no DP rule; only Hemmati instances have them


@dataclass(frozen=True)
class Position:
    latitude: float
    longitude: float

    def miles_to(self, other: "Position") -> float:
        """The great-circle distance."""
        north, other_north = math.radians(self.latitude), math.radians(other.latitude)
        east = math.radians(other.longitude - self.longitude)
        chord = (
            math.sin((other_north - north) / 2) ** 2
            + math.cos(north) * math.cos(other_north) * math.sin(east / 2) ** 2
        )
        return 2 * EARTH_RADIUS * math.asin(min(1.0, math.sqrt(chord)))


Place = str | Position  # a site's name, or a point at sea


@dataclass(frozen=True)
class Site:
    name: str
    kind: SiteKind
    position: Position | None = None
    berthing_cost: float = 0.0
    dp: bool = False
    berths: int | None = None  # any number of ships at once when None


@dataclass(frozen=True)
class Window:
    """When handling may start, both ends included."""

    opens: datetime
    closes: datetime


@dataclass(frozen=True)
class Ship:
    name: str
    capacity: float
    fuel_sailing: float  # t/day
    fuel_idle: float
    dp: bool
    start: Place
    available_from: datetime
    end: Place | None = None
    available_until: datetime | None = None
    speed: float | None = None  # knots; the fleet's when None
    out_of_service: bool = False  # carries nothing and sails nowhere, not even to its end position
    frozen_stops: tuple[Stop, ...] = ()  # its route must begin with exactly these
    frozen_until: datetime | None = None  # none of its other stops starts sooner
    # How rolling forward left it at its start site.
    just_loaded: bool = False  # its last stop was a loading, so a move to another is a platform change
    arriving: bool = False  # it has not berthed there, so even a stop there counts as reached by a move
    alongside: bool = False  # it holds a berth there until it is available, and on through its stops there


@dataclass(frozen=True)
class Cargo:
    name: str
    platform: str
    terminal: str
    volume: float
    load_window: Window
    load_hours: float
    discharge_window: Window
    discharge_hours: float
    spot_cost: float | None = None  # mandatory when None
    pinned_ship: str | None = None
    barred_ships: frozenset[str] = frozenset()
    on_board_of: str | None = None  # already loaded: that ship must discharge it
    agreed_ship: str | None = None  # any other outcome pays Settings.change_cost
    buffer: float | None = None  # hours; Settings.buffer when None

    def window(self, action: Action) -> Window:
        return self.load_window if action == Action.LOAD else self.discharge_window


@dataclass(frozen=True)
class Settings:
    speed: float = 12.5
    fuel_price: float = 1.0
    dp_ship_limit: float = 50.0
    conventional_ship_limit: float = 30.0
    platform_change_penalty: float = 0.0
    change_cost: float = 0.0
    buffer: float = 0.0  # hours by which a ship must be ready before each window closes
    # The percentages between which each leg and handling is stretched, to judge a plan's risk.
    least_delay: float = field(default=0.0, metadata=ADVISORY)
    most_delay: float = field(default=20.0, metadata=ADVISORY)
    currency: str = field(default="", metadata=ADVISORY)  # shown with costs
    minimum_speed: float = field(default=10.0, metadata=ADVISORY)


@dataclass(frozen=True)
class Closure:
    """No handling at the site overlaps it."""

    site: str
    begins: datetime
    ends: datetime
    reason: str = ""


@dataclass(frozen=True)
class Downtime:
    """The ship is empty at the site when it begins, and sails on when it ends."""

    ship: str
    site: str
    begins: datetime
    ends: datetime
    reason: str = ""

    def concerns(self, ship: Ship) -> bool:
        """False for another ship's, and for one wholly outside the ship's availability."""
        until = ship.available_until or datetime.max
        return self.ship == ship.name and self.ends > ship.available_from and self.begins < until

    def comes_before(self, opens: datetime, not_before: datetime | None) -> bool:
        """A stop falls after the downtime if its window or the plan keeps it from starting in time."""
        late = max(opens, not_before or opens) > self.begins + timedelta(hours=TOLERANCE)
        return late or (not_before or datetime.min) >= self.ends


@dataclass(frozen=True)
class Charge:
    hours: float
    cost: float


@dataclass(frozen=True)
class Tariff:
    """One ship's given times and costs, which replace those from distance, fuel and handling hours."""

    legs: Mapping[tuple[Place, Place], Charge]  # the ship cannot sail any other
    handling: Mapping[Stop, Charge]


@dataclass(frozen=True)
class Case:
    ships: tuple[Ship, ...]
    cargoes: tuple[Cargo, ...]
    sites: tuple[Site, ...]
    settings: Settings = Settings()
    # The A, CF and DP matrices, by (ship, site). Blank cells are absent; None is the DP matrix's "no".
    forbidden: frozenset[tuple[str, str]] = frozenset()
    draft_limits: Mapping[tuple[str, str], float] = field(default_factory=dict)
    dp_limits: Mapping[tuple[str, str], float | None] = field(default_factory=dict)
    # By (from, to): the planner's own figures, and those measured round the land where they gave none.
    # A leg that cannot be sailed is infinitely long.
    distances: Mapping[tuple[Place, Place], float] = field(default_factory=dict)
    estimates: Mapping[tuple[Place, Place], float] = field(default_factory=dict)
    tariffs: Mapping[str, Tariff] = field(default_factory=dict)  # by ship
    closures: tuple[Closure, ...] = ()
    downtimes: tuple[Downtime, ...] = ()
    record: tuple[Entry, ...] = field(default=(), compare=False)  # the past, which no rule reads

    @cached_property
    def ship(self) -> Mapping[str, Ship]:
        return {ship.name: ship for ship in self.ships}

    @cached_property
    def cargo(self) -> Mapping[str, Cargo]:
        return {cargo.name: cargo for cargo in self.cargoes}

    @cached_property
    def site(self) -> Mapping[str, Site]:
        return {site.name: site for site in self.sites}

    @cached_property
    def limits_berths(self) -> bool:
        return any(site.berths is not None for site in self.sites)

    @cached_property
    def _closures_by_site(self) -> Mapping[str, list[Closure]]:
        by_site: dict[str, list[Closure]] = {}
        for closure in sorted(self.closures, key=lambda closure: closure.begins):
            by_site.setdefault(closure.site, []).append(closure)
        return by_site

    def closures_at(self, site: str) -> Sequence[Closure]:
        """In the order in which they begin."""
        return self._closures_by_site.get(site, ())

    def downtimes_of(self, ship: Ship) -> list[Downtime]:
        """Those that the ship must keep, in the order in which they begin."""
        if ship.out_of_service:
            return []
        return sorted((d for d in self.downtimes if d.concerns(ship)), key=lambda d: (d.begins, d.ends))

    def buffer(self, ship: Ship, stop: Stop) -> float:
        """There is none on what is already committed: a frozen stop, or cargo on board."""
        cargo = self.cargo[stop.cargo]
        hours = self.settings.buffer if cargo.buffer is None else cargo.buffer
        return hours if hours and not (cargo.on_board_of or stop in ship.frozen_stops) else 0.0

    def position(self, place: Place) -> Position | None:
        return place if isinstance(place, Position) else self.site[place].position

    def distance(self, origin: Place, destination: Place) -> float:
        """The given figure, else the opposite direction's, else the estimate, else the great circle."""
        if origin == destination:
            return 0.0
        for table in (self.distances, self.estimates):
            for leg in ((origin, destination), (destination, origin)):
                if leg in table:
                    return table[leg]
        here, there = self.position(origin), self.position(destination)
        if here is None or there is None:
            raise ValueError(f"no distance from {origin} to {destination}, and no coordinates to measure it")
        return here.miles_to(there)
