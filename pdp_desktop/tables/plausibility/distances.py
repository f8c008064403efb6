"""Given distances that the coordinates belie, or that stand for something else."""

import math
from collections.abc import Collection, Iterator, Sequence

from pdp_desktop.tables.case_tables import Pair
from pdp_desktop.tables.inspection import Inspector
from pdp_desktop.tables.layout import DISTANCES
from pdp_desktop.tables.plausibility.doubt import Doubt, likewise
from solver.case import EARTH_RADIUS, Case, Position

NINES = 9999.0  # a real voyage can be this long, so it is not read as no
APART = 25.0  # miles: sites nearer than this say nothing of the figure between them
SLACK = 100.0  # miles, for coordinates that were only meant for the map
KILOMETRES = (1.83, 2.0)  # times the straight line, on the most direct of the legs
FEWEST_LEGS = 6  # that can show a whole table to be in kilometres


def doubt_distances(inspector: Inspector, case: Case, misplaced: Collection[str]) -> Iterator[Doubt]:
    points = {s.name: _point(s.position) for s in case.sites if s.position and s.name not in misplaced}
    nines, short, ratios = [], [], {}
    for (origin, destination), miles in case.distances.items():
        leg = str(origin), str(destination)
        if miles == NINES:
            nines.append(leg)
        elif origin in points and destination in points and miles < math.inf:
            straight = math.dist(points[leg[0]], points[leg[1]])
            if miles < straight / 2 - SLACK or (miles == 0 and straight > APART):
                short.append(leg)
            elif straight > APART:
                ratios[leg] = miles / straight

    def told(legs: Sequence[Pair], finding: str, advice: str) -> Doubt:
        first = legs[0]
        placement = inspector.tables.placements.get(DISTANCES.name)
        others = [f"{a} to {b}" for a, b in legs[1:] if (b, a) != first]
        message = f"{first[0]} to {first[1]} is {case.distances[first]:,.6g} nm{finding}{likewise(others)}"
        cell = placement.cell(*first) if placement else ""
        return Doubt(f"{message}. {advice}", DISTANCES.name, cell, *first, inspector.title(DISTANCES), True)

    if nines:
        yield told(nines, ", and a ship may sail it", "If the leg cannot be sailed, write no")
    if short:
        here, there = map(case.position, short[0])
        assert here and there
        finding = f", but their coordinates are {here.miles_to(there):,.0f} nm apart"
        yield told(short, finding, "Check the figure and the coordinates; a blank is measured for you")
    if len(ratios) >= FEWEST_LEGS and KILOMETRES[0] <= min(ratios.values()) <= KILOMETRES[1]:
        finding = ", and like every leg at least 1.8 times the straight line"
        advice = 'Are they kilometres? If so, write "From (km)" in the corner'
        yield told([next(iter(ratios))], finding, advice)


def _point(position: Position) -> tuple[float, float, float]:
    """In miles from the Earth's centre: a chord is quick to measure, and never too long."""
    north, east = math.radians(position.latitude), math.radians(position.longitude)
    ring = EARTH_RADIUS * math.cos(north)
    return ring * math.cos(east), ring * math.sin(east), EARTH_RADIUS * math.sin(north)
