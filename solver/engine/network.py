"""A case as per-ship arrays: all that the algorithms see. `compiling` makes them.

Cargo c has two stops: c loads it and c + n discharges it. Times are hours from the first ship's start.
A ship with downtimes is several ships here, one for each stretch between them.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.case import Case, Downtime, Ship
from solver.plan import Action, Plan, Stop

Floats = NDArray[np.float64]
Ints = NDArray[np.int32]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]
Routes = Sequence[Sequence[int]]  # the stops of each ship


# Kernels pay for each array that they are passed, so what few cases use is kept in records.
QUAY = np.dtype(
    [
        ("berths", np.int32),  # 0 for any number
        ("first_closure", np.int32),
        ("last_closure", np.int32),  # one past it
    ]
)
SPAN = np.dtype([("place", np.int64), ("begins", np.float64), ("ends", np.float64)])
Records = NDArray[np.void]


class Arrays(NamedTuple):
    """Limits and closing times include the tolerance, so a plain `<=` tests them.

    Stop 2n is the ship's start and 2n + 1 its end: `place`, `opens` and the like cover them too.
    """

    place: Ints  # [stop] index into the leg tables
    volume: Floats  # [stop] positive to load, negative to discharge
    leg_hours: Floats  # [ship, place, place]
    leg_cost: Floats  # [ship, place, place] fuel and berthing
    is_move: Flags  # [ship, place, place]
    opens: Floats  # [ship, stop]
    closes: Floats  # [ship, stop]
    handling_hours: Floats  # [ship, stop]
    handling_cost: Floats  # [ship, stop] with the cost of changing ship
    peak_limit: Floats  # [ship, stop] on board before and after the stop: capacity and CF
    arrival_limit: Floats  # [ship, stop] on board on arriving after a move: DP
    may_carry: Flags  # [ship, cargo]
    bound_to: Ints  # [cargo] the ship that has it on board or frozen, else -1
    on_board: Flags  # [cargo] at the start: it has no loading stop
    start_load: Floats  # [ship]
    after_loading: Flags  # [ship, stop] a move from it to a loading is a platform change
    frozen: Ints  # [ship, position] the stops that a route must begin with
    frozen_count: Ints  # [ship]
    leave_cost: Floats  # [cargo] spot cost and the cost of changing ship
    mandatory: Flags  # [cargo]
    platform_change: float
    due: Floats  # [ship, stop] the latest arrival, where there is a buffer
    quays: Records  # [place] QUAY
    closures: Records  # SPAN, by place and then by beginning, which includes the tolerance
    moored_at: Ints  # [ship] the place of limited berths where it is alongside at its start, else -1
    has_berths: bool
    has_site_rules: bool  # berths, closures or a buffer


@dataclass(frozen=True, eq=False)
class Network:
    arrays: Arrays
    ships: tuple[str, ...]  # those in service; a name is repeated for each downtime
    cargoes: tuple[str, ...]
    case: Case
    origin: datetime
    moorings: Records  # SPAN: the berths held by ships that are alongside, until they are available

    def plan(self, routes: Routes, starts: Floats | None = None) -> Plan:
        """With `starts`, by stop, each stop at a site of limited berths is held back until then."""
        stops, plan = stops_of(self.cargoes), Plan()
        for k, (ship, route) in enumerate(zip(self.ships, routes, strict=True)):
            if not len(route):
                continue
            held = plan.held_on(ship)
            if starts is not None:
                limited = (number for number in route if self.berth_of[number] >= 0)
                held |= {
                    stops[number]: self.origin + timedelta(hours=float(starts[number])) for number in limited
                }
            if stretch := k - self.ships.index(ship):
                sails = self.case.downtimes_of(self.case.ship[ship])[stretch - 1].ends
                held[stops[route[0]]] = max(sails, held.get(stops[route[0]], sails))
            plan = plan.with_route(ship, (*plan.stops_of(ship), *(stops[number] for number in route)), held)
        return plan

    def routes(self, plan: Plan) -> list[list[int]]:
        return [
            [self.stop_numbers[stop] for stop in stretch]
            for name in dict.fromkeys(self.ships)
            for stretch in stretches(self.case, self.case.ship[name], plan)
        ]

    def hours(self, moment: datetime) -> float:
        return (moment - self.origin).total_seconds() / 3600

    def arc_costs(self, ship: int | Ints, tails: NDArray[np.integer], heads: NDArray[np.integer]) -> Floats:
        """The cost of sailing from each tail stop to its head stop and handling there."""
        a, n = self.arrays, len(self.cargoes)
        leg = (ship, a.place[tails], a.place[heads])
        changes_platform = a.is_move[leg] & a.after_loading[ship, tails] & (heads < n)
        return a.leg_cost[leg] + a.handling_cost[ship, heads] + a.platform_change * changes_platform

    def shortest_hours(self, ship: int) -> Floats:
        """[place, place] by any way round: a planner's table may break the triangle inequality."""
        hours = self.arrays.leg_hours[ship].copy()
        np.fill_diagonal(hours, 0.0)
        for via in range(len(hours) - 2):
            np.minimum(hours, hours[:, via, None] + hours[via], out=hours)
        return hours

    @cached_property
    def berth_of(self) -> Ints:
        """[stop] its place, if the berths there are limited, else -1."""
        a = self.arrays
        return np.where(a.quays["berths"][a.place] > 0, a.place, -1).astype(np.int32)

    @cached_property
    def latest_end(self) -> Floats:
        """[stop] of its handling, by any ship; infinite for a start or an end."""
        a = self.arrays
        return np.append((a.closes + a.handling_hours).max(axis=0, initial=-np.inf)[:-2], [np.inf] * 2)

    def ceiling(self, leave_cost: Floats) -> float:
        """More than any plan can cost, at these prices for leaving cargo out."""
        carried, going_home = self._dearest
        return (float(np.maximum(carried, leave_cost).sum() + going_home) or 1.0) * (1 + 1e-5)

    @cached_property
    def cost_ceiling(self) -> float:
        return self.ceiling(self.arrays.leave_cost)

    @cached_property
    def _dearest(self) -> tuple[Floats, float]:
        a, n = self.arrays, len(self.cargoes)
        dearest_leg = a.leg_cost.max(axis=1, initial=0.0)[:, a.place]
        per_stop = (dearest_leg + a.handling_cost).max(axis=0, initial=0.0)
        return per_stop[:n] + per_stop[n : 2 * n] + a.platform_change, dearest_leg[:, -1].sum()

    @cached_property
    def stop_numbers(self) -> dict[Stop, int]:
        return {stop: number for number, stop in enumerate(stops_of(self.cargoes))}


def stops_of(cargoes: Sequence[str]) -> list[Stop]:
    return [Stop(cargo, action) for action in (Action.LOAD, Action.DISCHARGE) for cargo in cargoes]


def stretches(case: Case, ship: Ship, plan: Plan) -> list[list[Stop]]:
    """The ship's stops before its first downtime, and after each."""
    ahead: list[Downtime] = case.downtimes_of(ship)
    if not ahead:
        return [list(plan.stops_of(ship.name))]
    parts: list[list[Stop]] = [[] for _ in range(len(ahead) + 1)]
    held, stretch = plan.held_on(ship.name), 0
    for index, stop in enumerate(plan.stops_of(ship.name)):
        opens = case.cargo[stop.cargo].window(stop.action).opens
        if ship.frozen_until and index >= len(ship.frozen_stops):
            opens = max(opens, ship.frozen_until)
        while stretch < len(ahead) and ahead[stretch].comes_before(opens, held.get(stop)):
            stretch += 1
        parts[stretch].append(stop)
    return parts
