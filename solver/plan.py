"""A plan: which ship makes which stops, in what order. Times and costs follow from it."""

from dataclasses import dataclass
from enum import StrEnum


class Action(StrEnum):
    LOAD = "load"
    DISCHARGE = "discharge"


@dataclass(frozen=True)
class Stop:
    cargo: str
    action: Action


@dataclass(frozen=True)
class Route:
    ship: str
    stops: tuple[Stop, ...] = ()


@dataclass(frozen=True)
class Plan:
    """A ship without a route carries nothing."""

    routes: tuple[Route, ...] = ()

    def stops_of(self, ship: str) -> tuple[Stop, ...]:
        return tuple(stop for route in self.routes if route.ship == ship for stop in route.stops)

    def carriers(self) -> dict[str, str]:
        """The ship of each cargo that is carried."""
        return {stop.cargo: route.ship for route in self.routes for stop in route.stops}
