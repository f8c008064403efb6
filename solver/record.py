"""What has happened to a case so far: the stops made, what they cost, and the delays accepted."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum


class Happening(StrEnum):
    LOAD = "load"
    DISCHARGE = "discharge"
    SAILING = "sailing"  # legs that have begun and have led to no stop yet
    SHIP_CHANGE = "ship change"
    ROLL = "rolled forward"
    LATE_LOAD = "late to load"
    LATE_DISCHARGE = "late to discharge"
    BUFFER_CUT = "buffer cut"
    KEPT_LONGER = "kept longer"
    DOWNTIME_PUT_OFF = "downtime put off"


@dataclass(frozen=True)
class Entry:
    what: Happening
    when: datetime  # a stop's start, or the deadline that a delay missed
    ship: str = ""
    cargo: str = ""
    site: str = ""
    volume: float = 0.0
    fuel: float = 0.0
    berthing: float = 0.0
    platform_change: float = 0.0
    ship_change: float = 0.0
    hours: float = 0.0  # of a delay, or those that a roll froze
    keep_ships: float = 0.0  # the saving that a roll asked of a change of ship
    # With its name, a cargo's load window tells it from a later one.
    load_from: datetime | None = None
    load_until: datetime | None = None

    @property
    def cost(self) -> float:
        return self.fuel + self.berthing + self.platform_change + self.ship_change
