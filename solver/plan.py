"""A plan: which ship makes which stops, in what order. Times and costs follow from it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum


class Action(StrEnum):
    LOAD = "load"
    DISCHARGE = "discharge"


@dataclass(frozen=True)
class Stop:
    cargo: str
    action: Action


@dataclass(frozen=True)
class HeldStop:
    """A stop that is held back: to wait for a berth, or to fall after a downtime."""

    stop: Stop
    not_before: datetime


@dataclass(frozen=True)
class Route:
    ship: str
    stops: tuple[Stop, ...] = ()
    held: tuple[HeldStop, ...] = ()  # in the order of the stops


@dataclass(frozen=True)
class Plan:
    """A ship without a route carries nothing."""

    routes: tuple[Route, ...] = ()

    def stops_of(self, ship: str) -> tuple[Stop, ...]:
        return tuple(stop for route in self.routes if route.ship == ship for stop in route.stops)

    def held_on(self, ship: str) -> dict[Stop, datetime]:
        """The time before which each of the ship's held stops may not start."""
        return {h.stop: h.not_before for route in self.routes if route.ship == ship for h in route.held}

    def with_route(
        self, ship: str, stops: Sequence[Stop], held: Mapping[Stop, datetime] | None = None
    ) -> "Plan":
        """The other ships' routes stay as they are."""
        routes = {route.ship: route for route in self.routes}
        if len(routes) < len(self.routes):
            routes = {name: route_of(name, self.stops_of(name), self.held_on(name)) for name in routes}
        routes[ship] = route_of(ship, stops, held or {})
        return Plan(tuple(route for route in routes.values() if route.stops))

    def carriers(self) -> dict[str, str]:
        """The ship of each cargo that is carried."""
        return {stop.cargo: route.ship for route in self.routes for stop in route.stops}


def route_of(ship: str, stops: Sequence[Stop], held: Mapping[Stop, datetime]) -> Route:
    """Times for stops that the route does not make are dropped."""
    return Route(ship, tuple(stops), tuple(HeldStop(stop, held[stop]) for stop in stops if stop in held))
