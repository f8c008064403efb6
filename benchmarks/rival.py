"""PyVRP on a Hemmati instance, with its default parameters. Our checker costs the plan that it returns."""

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

from solver.case import Case
from solver.check import check
from solver.engine.compiling import compile_case

OUT_OF_REACH = 10**6  # hours: far beyond every window


def pyvrp_cost(case: Case, seconds: float, seed: int) -> float | None:
    """None if its plan breaks a rule."""
    network = compile_case(case)
    a, n, ships = network.arrays, len(network.cargoes), len(network.ships)
    # Each stop is a location and each ship a profile, whose legs carry its handling and its bars.
    stops = np.arange(2 * n + 2)
    costs, durations = [], []
    for k in range(ships):
        hours = a.handling_hours[k, :, None] + a.leg_hours[k][np.ix_(a.place, a.place)]
        barred = np.append(np.tile(~a.may_carry[k], 2), [False, False])
        hours[:, barred] = OUT_OF_REACH
        cost = network.arc_costs(k, stops[:, None], stops[None, :])
        for tables, table in ((costs, cost), (durations, np.minimum(hours, OUT_OF_REACH))):
            np.fill_diagonal(table, 0)
            tables.append(table.round().astype(np.int64))

    opens, closes = a.opens[0].round().astype(int).tolist(), a.closes[0, : 2 * n].round().astype(int).tolist()
    shipments = [
        pyvrp.Shipment(
            c,
            c + n,
            pickup_tw_early=max(0, opens[c]),
            pickup_tw_late=max(0, closes[c]),
            delivery_tw_early=max(0, opens[c + n]),
            delivery_tw_late=max(0, closes[c + n]),
            amount=[round(a.volume[c])],
            prize=round(a.leave_cost[c]),
            required=False,
        )
        for c in range(n)
    ]
    fleet = [
        pyvrp.VehicleType(
            capacity=[round(ship.capacity)], end_depot=1, tw_early=round(a.opens[k, 2 * n]), profile=k
        )
        for k, ship in enumerate(case.ships)
    ]
    locations = [pyvrp.Location(0, 0) for _ in stops]
    depots = [pyvrp.Depot(2 * n), pyvrp.Depot(2 * n + 1)]
    data = pyvrp.ProblemData(locations, [], depots, fleet, costs, durations, shipments=shipments)
    best = pyvrp.solve(data, MaxRuntime(seconds), seed=seed, collect_stats=False).best

    routes: list[list[int]] = [[] for _ in range(ships)]
    for route in best.routes():
        routes[route.vehicle_type()] = [
            step.idx + n * step.is_delivery() for step in route if step.is_shipment()
        ]
    verdict = check(case, network.plan(routes))
    return verdict.cost.total if verdict.valid else None
