"""The way between two positions: the great circle if it is clear, else the lanes, pulled taut."""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby, pairwise

import numpy as np

from pdp_desktop.sea.coast import coast
from pdp_desktop.sea.globe import Floats, Integers, miles_between, to_vectors
from pdp_desktop.sea.lanes import lanes
from solver.case import Position

GATES = 12  # waypoints tried for joining a position to the lanes
COAST_ERROR = 2.0  # miles by which the charted coast may miss a berth
REACHES = (600.0, 2400.0, math.inf)  # miles: a short search serves most pairs


@dataclass(frozen=True, eq=False)
class _Point:
    position: Position
    vector: Floats
    ashore: float = 0.0  # miles of land that a ship may cross to get out from here
    waypoint: int | None = None


def sea_route(a: Position, b: Position) -> tuple[Position, ...]:
    """From `a` to `b`, with a great circle from each position to the next.

    Where no water joins the two, as from the Caspian to the ocean, it is the one great circle.
    """
    if (b.latitude, b.longitude) < (a.latitude, a.longitude):
        return _route(b, a)[::-1]
    return _route(a, b)


def sea_miles(a: Position, b: Position) -> float:
    """The length of `sea_route`, in nautical miles."""
    return math.fsum(here.miles_to(there) for here, there in pairwise(sea_route(a, b)))


def load_chart() -> None:
    """Do now the slow part of the first route round the land."""
    coast()
    _spread(Position(0.0, 0.0), 0.0)


@lru_cache(maxsize=50_000)
def _route(a: Position, b: Position) -> tuple[Position, ...]:
    start, finish = _approach(a)[0], _approach(b)[0]
    if _clear(start, finish):
        return (a, b)
    way = [start, *map(_waypoint, _by_lanes(a, b)), finish]
    points: list[_Point] = []
    for in_canal, group in groupby(way, lambda point: (point.waypoint or 0) >= lanes().afloat):
        part = list(group)
        points += part if in_canal else _taut(part)
    return tuple(point.position for point in points)


@lru_cache(maxsize=2000)
def _approach(position: Position) -> tuple[_Point, Integers, Floats]:
    """A position, the waypoints through which it joins the lanes, and the miles to each."""
    vector = to_vectors(np.array([position.latitude, position.longitude]))
    for count in (GATES, 4 * GATES):
        gates = lanes().nearest(vector, count)
        ends = lanes().vectors[gates]
        overland = np.array([max(coast().crossings(vector, end), default=0.0) for end in ends])
        if not overland.min():
            break
    # What sees no waypoint is inland, or in a bay that the chart has closed.
    ashore = 1.1 * overland.min() + COAST_ERROR if overland.min() else 0.0
    usable = overland <= ashore
    return _Point(position, vector, ashore), gates[usable], miles_between(vector, ends[usable])


@lru_cache(maxsize=100_000)
def _waypoint(number: int) -> _Point:
    return _Point(Position(*lanes().degrees[number].tolist()), lanes().vectors[number], waypoint=number)


@lru_cache(maxsize=100_000)
def _clear(here: _Point, there: _Point) -> bool:
    miles = _miles(here, there)
    if miles <= here.ashore + there.ashore:
        return True
    crossings = coast().crossings(here.vector, there.vector)
    if any(here.ashore < crossing < miles - there.ashore for crossing in crossings):
        return False
    # Between two points ashore, a line that meets no coast on the way may be all land.
    return not (here.ashore and there.ashore) or sum(mile <= here.ashore for mile in crossings) % 2 == 1


def _miles(here: _Point, there: _Point) -> float:
    return here.position.miles_to(there.position)


@lru_cache(maxsize=40)
def _spread(position: Position, reach: float) -> tuple[Floats, Integers]:
    return lanes().spread(*_approach(position)[1:], reach)


def _by_lanes(a: Position, b: Position) -> list[int]:
    _, gates, last_miles = _approach(b)
    for reach in REACHES:
        if reach < a.miles_to(b):
            continue
        sailed, before = _spread(a, reach)
        totals = sailed[gates] + last_miles
        if totals.min() < reach:
            way = [int(gates[totals.argmin()])]
            while (previous := int(before[way[-1]])) < len(lanes().degrees):
                way.append(previous)
            return way[::-1]
    return []


def _taut(way: list[_Point]) -> list[_Point]:
    """Skip the waypoints that are not needed, and move the others toward the headlands."""
    way = _skipped(way)
    index = 1
    while index < len(way) - 1:
        shorter = _shortcut(*way[index - 1 : index + 2])
        if shorter is None:
            index += 1
        else:
            way[index : index + 1] = shorter
            index = max(1, index - 1)
    return way


def _skipped(way: list[_Point]) -> list[_Point]:
    if len(way) <= 2 or _clear(way[0], way[-1]):
        return way if len(way) <= 2 else [way[0], way[-1]]
    # The widest point of a detour is the likeliest to be a headland that the route must round.
    widest = max(range(1, len(way) - 1), key=lambda i: _miles(way[0], way[i]) + _miles(way[i], way[-1]))
    return _skipped(way[: widest + 1])[:-1] + _skipped(way[widest:])


def _shortcut(before: _Point, bend: _Point, after: _Point) -> list[_Point] | None:
    """What may take the place of a bend to shorten the way; None if nothing does."""
    if _clear(before, after):
        return []
    assert bend.waypoint is not None
    longest = _miles(before, bend) + _miles(bend, after) - 0.05
    others = [_waypoint(number) for number in lanes().neighbours(bend.waypoint)]
    for miles, _, other in sorted(
        (_miles(before, other) + _miles(other, after), other.waypoint, other) for other in others
    ):
        if miles >= longest:
            break
        if _clear(before, other) and _clear(other, after):
            return [other]
    return None
