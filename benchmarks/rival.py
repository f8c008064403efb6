"""PyVRP with its defaults, on a case that it can model. Our checker costs the plan that it returns."""

from collections import defaultdict

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

from solver.case import Case
from solver.check import check
from solver.engine.compiling import compile_case
from solver.engine.network import Network
from solver.routes.pricing.twins import first_twins

OUT_OF_REACH = 10**6  # hours: far beyond every window
FINE = 1000  # steps in an hour and in a unit of cost, where those are not whole


def can_model(network: Network) -> bool:
    """It has no load limit that depends on the site, as CF and DP do, and no site rules or frozen stops."""
    a = network.arrays
    limits = np.minimum(a.peak_limit, a.arrival_limit)[:, :-2]
    by_site = (limits < a.peak_limit[:, -1:]) & np.tile(a.may_carry, 2)
    return not (by_site.any() or a.has_site_rules or network.case.downtimes or (a.bound_to >= 0).any())


def pyvrp_cost(case: Case, seconds: float, seed: int) -> float | None:
    """None if it cannot model the case, or if its plan breaks a rule or leaves out mandatory cargo."""
    network = compile_case(case)
    if not can_model(network):
        return None
    a, n, ships = network.arrays, len(network.cargoes), len(network.ships)
    alike = defaultdict(list)
    for k, twin in enumerate(first_twins(network).tolist()):
        alike[twin].append(k)
    scale = 1 if (a.leg_hours == a.leg_hours.round()).all() else FINE

    def whole(values: np.ndarray) -> np.ndarray:
        return (np.clip(values, 0, OUT_OF_REACH) * scale).round().astype(np.int64)

    # Each stop is a location and each kind of ship a profile, whose legs carry its handling and its bars.
    stops = np.arange(2 * n + 2)
    costs, durations = [], []
    for k in alike:
        hours = a.handling_hours[k, :, None] + a.leg_hours[k][np.ix_(a.place, a.place)]
        hours[:, np.append(np.tile(~a.may_carry[k], 2), [False, False])] = OUT_OF_REACH
        durations.append(np.ceil(np.minimum(hours, OUT_OF_REACH) * scale).astype(np.int64))
        costs.append((network.arc_costs(k, stops[:, None], stops[None, :]) * scale).round().astype(np.int64))
        for table in (costs[-1], durations[-1]):
            np.fill_diagonal(table, 0)

    opens, closes = whole(a.opens).tolist(), whole(a.closes).tolist()
    shipments = [
        pyvrp.Shipment(
            c,
            c + n,
            pickup_tw_early=opens[0][c],
            pickup_tw_late=closes[0][c],
            delivery_tw_early=opens[0][c + n],
            delivery_tw_late=closes[0][c + n],
            amount=[round(a.volume[c])],
            prize=round(a.leave_cost[c] * scale),
            required=bool(a.mandatory[c]),
        )
        for c in range(n)
    ]
    fleet = [
        pyvrp.VehicleType(
            len(twins),
            capacity=[round(a.peak_limit[k, -1])],
            end_depot=1,
            tw_early=opens[k][-1],
            tw_late=closes[k][-1],
            profile=profile,
        )
        for profile, (k, twins) in enumerate(alike.items())
    ]
    locations = [pyvrp.Location(0, 0) for _ in stops]
    depots = [pyvrp.Depot(2 * n), pyvrp.Depot(2 * n + 1)]
    data = pyvrp.ProblemData(locations, [], depots, fleet, costs, durations, shipments=shipments)
    best = pyvrp.solve(data, MaxRuntime(seconds), seed=seed, collect_stats=False).best

    idle = list(alike.values())
    routes: list[list[int]] = [[] for _ in range(ships)]
    for route in best.routes():
        routes[idle[route.vehicle_type()].pop()] = [
            step.idx + n * step.is_delivery() for step in route if step.is_shipment()
        ]
    verdict = check(case, network.plan(routes))
    return verdict.cost.total if verdict.valid and not verdict.mandatory_left_out else None
