"""What the checker says of a plan: its timetable, its cost and the rules it breaks."""

from dataclasses import dataclass, fields
from datetime import datetime
from enum import StrEnum

from solver.case import Downtime, Place, Window
from solver.plan import Stop


class Rule(StrEnum):
    UNKNOWN_NAME = "unknown name"
    PAIRING = "load, then discharge"
    PIN = "pinned ship"
    BAR = "barred ship"
    ON_BOARD = "cargo on board"
    FROZEN = "frozen stops"
    OUT_OF_SERVICE = "out of service"
    AVAILABILITY = "availability"
    WINDOW = "window"
    CAPACITY = "capacity"
    A = "A"
    CF = "CF"
    DP = "DP"
    CLOSED_LEG = "closed leg"
    BERTHS = "berths"
    CLOSURE = "closure"
    DOWNTIME = "downtime"
    BUFFER = "buffer"


@dataclass(frozen=True)
class Breach:
    rule: Rule
    message: str
    ship: str
    cargo: str | None = None
    stop_index: int | None = None  # in Plan.stops_of(ship)
    site: str | None = None
    excess: float = 0.0  # hours too late, or m³ too many


@dataclass(frozen=True)
class Cost:
    fuel: float = 0.0
    berthing: float = 0.0  # with a tariff's handling charges
    platform_change: float = 0.0
    spot: float = 0.0
    ship_change: float = 0.0

    def parts(self) -> dict[str, float]:
        return {part.name: getattr(self, part.name) for part in fields(self)}

    @property
    def total(self) -> float:
        return self.fuel + self.berthing + self.platform_change + self.spot + self.ship_change

    def __add__(self, other: "Cost") -> "Cost":
        return Cost(
            self.fuel + other.fuel,
            self.berthing + other.berthing,
            self.platform_change + other.platform_change,
            self.spot + other.spot,
            self.ship_change + other.ship_change,
        )


@dataclass(frozen=True)
class Leg:
    """A ship leaves as soon as it is free, and waits where it arrives."""

    origin: Place
    destination: Place
    miles: float | None  # a tariff gives hours only
    is_move: bool
    departure: datetime
    arrival: datetime


@dataclass(frozen=True)
class Call:
    """A stop with the leg that leads to it."""

    stop: Stop
    site: str
    leg: Leg
    start: datetime
    end: datetime
    window: Window
    volume: float
    on_arrival: float
    on_board: float  # after the stop
    draft_limit: float | None  # m³, where CF applies
    arrival_limit: float | None  # m³, where DP applies
    cost: Cost
    held_from: datetime | None = None  # when it would have started, had the plan not held it back
    buffer: float = 0.0  # hours


@dataclass(frozen=True)
class Docking:
    """A downtime with the leg that leads to it."""

    downtime: Downtime
    leg: Leg
    calls_before: int
    fuel: float


@dataclass(frozen=True)
class Voyage:
    ship: str
    calls: tuple[Call, ...]
    last_leg: Leg | None  # to the end position
    finish: datetime
    cost: Cost
    breaches: tuple[Breach, ...]  # all but those of berths, which concern several ships
    dockings: tuple[Docking, ...] = ()


@dataclass(frozen=True)
class Verdict:
    voyages: tuple[Voyage, ...]  # one for each ship of the case, in its order
    cost: Cost
    breaches: tuple[Breach, ...]
    left_out: tuple[str, ...]  # spot cargoes included
    mandatory_left_out: tuple[str, ...]

    @property
    def valid(self) -> bool:
        """No rule is broken. A valid plan may still leave mandatory cargo out."""
        return not self.breaches
