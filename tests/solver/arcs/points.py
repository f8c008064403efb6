"""Routes and fractional points as the arc model sees them, and the cases of the property tests."""

from dataclasses import replace
from functools import cache

import numpy as np

from solver.arcs.reach import ship_reach
from solver.case import Cargo, Case, Settings, Ship, Site, SiteKind
from solver.engine.compiling import compile_case
from solver.plan import Plan, Route
from tests.brute_force import all_routes
from tests.cases import at, random_case, stops, window


def table(network, route):
    """[tail, head] a route's arcs, with its calls on the diagonal."""
    start = 2 * len(network.cargoes)
    path = [start, *route, start + 1]
    flows = np.zeros((start + 2, start + 2))
    flows[path[:-1], path[1:]] = 1
    flows[route, route] = 1
    return flows


def numbered(network, ship, route):
    return network.routes(Plan((Route(network.ships[ship], route),)))[ship]


def mix(network, shares):
    """The first ship sails each walk, valid or not, by its share."""
    return sum(share * table(network, numbered(network, 0, stops(walk))) for walk, share in shares.items())


def harbour(volumes, **changes):
    """One ship of 100 m³ and cargoes A, B, ... from P to T, 10 h apart. Handling takes 1 h, at any time."""
    always = window(0, 1000)
    cargoes = [
        replace(Cargo(name, "P", "T", volume, always, 1, always, 1), **changes.get(name, {}))
        for name, volume in zip("ABCDEF", volumes, strict=False)
    ]
    return Case(
        (Ship("S", 100, 34, 10, True, "T", at(0)),),
        tuple(cargoes),
        (Site("P", SiteKind.PLATFORM, dp=True), Site("T", SiteKind.TERMINAL)),
        Settings(speed=10, dp_ship_limit=100),
        distances={("P", "T"): 100},
    )


def fleet_of(network, **limits):
    return [ship_reach(network, ship, **limits) for ship in range(len(network.ships))]


@cache
def known_routes(seed):
    """A random case's network, and per ship each route that a plan can hold. Odd seeds have decisions."""
    case = random_case(seed, cargoes=4, decisions=seed % 2 == 1)
    network = compile_case(case)
    routes = []
    for ship, name in enumerate(network.ships):
        taken = {stop.cargo for other in case.ships if other.name != name for stop in other.frozen_stops}
        routes.append(
            [
                (numbered(network, ship, route), cost)
                for route, cost in all_routes(case, case.ship[name])
                if not any(stop.cargo in taken for stop in route)
            ]
        )
    return network, routes
