import random
from itertools import pairwise

import numpy as np
import pytest

from pdp_desktop.sea import sea_miles, sea_route
from pdp_desktop.sea.coast import shores
from pdp_desktop.sea.globe import great_circle, to_degrees, to_vectors
from solver.case import Position

RIO = Position(-22.81, -43.16)  # inside Guanabara Bay
CAMPOS = Position(-22.3, -40.1)
ROTTERDAM = Position(51.95, 4.05)
RAS_TANURA = Position(26.64, 50.16)


def points_along(route, step):
    turns = to_vectors(np.array([(p.latitude, p.longitude) for p in route]))
    return to_degrees(np.concatenate([great_circle(a, b, step) for a, b in pairwise(turns)]))


def on_land(latitude, longitude):
    """By counting the coasts crossed on the way to the North Pole: no code shared with the router."""
    degrees, sizes = shores()
    east = (degrees[:, 1] - longitude + 180) % 360 - 180
    met = ((east[:-1] > 0) != (east[1:] > 0)) & (np.abs(np.diff(east)) < 180)
    met[np.cumsum(sizes)[:-1] - 1] = False
    i = met.nonzero()[0]
    slope = np.tan(np.radians(degrees[i, 0])), np.tan(np.radians(degrees[i + 1, 0]))
    north = slope[0] + (slope[1] - slope[0]) * east[i] / (east[i] - east[i + 1])
    return (north > np.tan(np.radians(latitude))).sum() % 2 == 1


def passes(route, place, within):
    return min(Position(*point).miles_to(place) for point in points_along(route, 5)) < within


def test_the_coast_is_real():
    assert on_land(-15.8, -47.9) and on_land(48.9, 2.3) and on_land(-25, 135)
    assert not on_land(-22.3, -40.1) and not on_land(0, 180)


@pytest.mark.parametrize(
    ("a", "b"),
    [
        (CAMPOS, Position(-25.1, -43.2)),
        (Position(30, 170), Position(28, -170)),
        (Position(-30.0, -50.16), Position(-31, -48)),  # from just inland
        (CAMPOS, CAMPOS),
    ],
)
def test_open_water_is_exactly_the_great_circle(a, b):
    assert sea_route(a, b) == (a, b)
    assert sea_miles(a, b) == a.miles_to(b)


def test_leaves_a_bay_by_its_mouth_and_rounds_the_cape():
    route = sea_route(RIO, CAMPOS)
    assert passes(route, Position(-22.94, -43.14), 4) and passes(route, Position(-23.0, -42.0), 6)
    assert 1.03 < sea_miles(RIO, CAMPOS) / RIO.miles_to(CAMPOS) < 1.15
    assert sea_route(CAMPOS, RIO) == route[::-1]
    assert sea_miles(CAMPOS, RIO) == sea_miles(RIO, CAMPOS)


def test_two_inland_terminals_are_not_joined_overland():
    lisbon, valencia = Position(38.8, -9.2), Position(39.47, -0.42)
    assert on_land(38.8, -9.2) and on_land(39.47, -0.42)
    assert passes(sea_route(lisbon, valencia), Position(35.97, -5.55), 10)


@pytest.mark.parametrize(
    ("a", "b", "way"),
    [
        (ROTTERDAM, RAS_TANURA, Position(30.58, 32.31)),  # Suez
        (ROTTERDAM, Position(35.4, 139.68), Position(1.2, 103.7)),  # Singapore, and not the Arctic
        (Position(29.73, -95.1), Position(33.73, -118.25), Position(9.11, -79.7)),  # Panama
        (Position(44.7, 37.8), ROTTERDAM, Position(41.1, 29.05)),  # the Bosporus
    ],
)
def test_takes_the_worlds_straits_and_canals(a, b, way):
    assert passes(sea_route(a, b), way, 15)


def test_random_routes_stay_afloat():
    rng = random.Random(1)
    places = [(rng.uniform(-58, 2), rng.uniform(-180, 180)) for _ in range(40)]
    afloat = [Position(*place) for place in places if not on_land(*place)][:12]
    routes = [sea_route(a, b) for a, b in pairwise(afloat)]
    assert sum(len(route) > 2 for route in routes) >= 3
    for route in routes:
        if not passes(route, Position(9.11, -79.7), 15):
            assert not any(on_land(*point) for point in points_along(route, 120))


@pytest.mark.parametrize(
    ("a", "b"),
    [
        (Position(90, 0), Position(-90, 0)),
        (Position(0, -30), Position(0, 150)),
        (Position(23, 10), Position(-3.1, -60)),
        (Position(40.3, 49.9), ROTTERDAM),
    ],
)
def test_poles_antipodes_deserts_and_closed_seas_have_a_distance(a, b):
    route = sea_route(a, b)
    assert (route[0], route[-1]) == (a, b)
    assert a.miles_to(b) - 1e-6 <= sea_miles(a, b) < 25_000
