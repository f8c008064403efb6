"""Routes as columns. The rows are the cargoes and then the ships."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.engine.jit import index, inlined, kernel
from solver.engine.network import Arrays, Flags, Floats, Ints, Network, Routes

Paths = NDArray[np.int16]
# What a column knows of each of its stops, where berths are limited.
PLACE = 0  # -1 at a site with no limit
START = 1
TAKES = 2  # the berth: when the stop before ends, if that is of the same stay
SURELY = 3  # the same however late that stop is made
FREES = 4


@dataclass(frozen=True)
class Columns:
    ship: Ints
    cost: Floats
    path: Paths  # [route, position] the stops, last first, padded with -1
    rows: Flags  # [route, row] a cargo that is bound to its ship has none
    berthing: Floats  # [route, position, PLACE to FREES] with no positions unless berths are limited

    def __len__(self) -> int:
        return len(self.ship)

    def __getitem__(self, which: NDArray[np.integer] | Flags) -> "Columns":
        return Columns(
            self.ship[which], self.cost[which], self.path[which], self.rows[which], self.berthing[which]
        )

    def __add__(self, other: "Columns") -> "Columns":
        return Columns(
            np.concatenate([self.ship, other.ship]),
            np.concatenate([self.cost, other.cost]),
            stacked([self.path, other.path]),
            np.concatenate([self.rows, other.rows]),
            stacked([self.berthing, other.berthing]),
        )

    @property
    def nbytes(self) -> int:
        return self.path.nbytes + self.rows.nbytes + self.berthing.nbytes

    @property
    def timed(self) -> bool:
        return self.berthing.shape[1] > 0

    def distinct(self, by: Floats | None = None) -> "Columns":
        """For each ship and set of cargoes, the least by cost or by another figure."""
        order = np.argsort(self.cost if by is None else by, kind="stable")
        keys = np.packbits(self.rows[order], axis=1)
        _, first = np.unique(keys.view(f"V{keys.shape[1]}").ravel(), return_index=True)
        return self[np.sort(order[first])]

    def routes(self, network: Network) -> Routes:
        """Of these columns, one for each ship."""
        routes: list[list[int]] = [[] for _ in network.ships]
        for k, path in zip(self.ship, self.path, strict=True):
            routes[k] = path[path >= 0][::-1].tolist()
        return routes

    def starts(self, network: Network) -> Floats | None:
        """[stop] likewise."""
        if not self.timed:
            return None
        starts = np.zeros(len(network.arrays.place))
        starts[self.path[self.path >= 0]] = self.berthing[self.path >= 0, START]
        return starts

    def before(self, n: int) -> Paths:
        """[route, position] the stop before each, which for the first is the ship's start."""
        earlier = np.roll(self.path, -1, axis=1)
        return np.where(earlier >= 0, earlier, 2 * n).astype(np.int16)


def stacked(parts: Sequence[NDArray[Any]]) -> NDArray[Any]:
    """Tables by route and position, one below the other, padded with -1."""
    shape = (sum(map(len, parts)), max(part.shape[1] for part in parts), *parts[0].shape[2:])
    table, at = np.full(shape, -1, parts[0].dtype), 0
    for part in parts:
        table[at : at + len(part), : part.shape[1]] = part
        at += len(part)
    return table


def columns_of_paths(network: Network, ship: Ints, path: Paths, starts: Floats | None = None) -> Columns:
    """`path` must end in at least one column of padding. `starts` has its shape, and is for berths."""
    a, path = network.arrays, np.ascontiguousarray(path)
    timed = a.has_berths and starts is not None
    rows = np.zeros((len(ship), len(network.cargoes) + len(network.ships)), np.bool_)
    cost, berthing = np.empty(len(ship)), np.full((len(ship), path.shape[1] * timed, FREES + 1), -1.0)
    if timed:
        berthing[..., START] = starts
    _describe(a, network.berth_of, network.latest_end, ship, path, rows, cost, berthing)
    return Columns(ship, cost, path, rows, berthing)


@kernel
def _describe(
    a: Arrays,
    berth_of: Ints,
    latest_end: Floats,
    ship: Ints,
    path: Paths,
    rows: Flags,
    cost: Floats,
    berthing: Floats,
) -> None:
    n = len(a.mandatory)
    for route in range(len(ship)):
        k, tail, total = ship[route], index(2 * n), 0.0
        rows[route, n + k] = True
        place, frees = index(a.moored_at[k]), a.opens[k, tail]
        for position in range(path.shape[1] - 1, -1, -1):
            stop = index(path[route, position])
            if berthing.shape[1]:
                call = berthing[route, position]
                if stop < 0:
                    call[START] = -1.0
                else:
                    start, goes_on = call[START], berth_of[stop] == place
                    call[TAKES] = frees if goes_on else start
                    call[SURELY] = min(latest_end[tail], start) if goes_on else start
                    place, frees = index(berth_of[stop]), start + a.handling_hours[k, stop]
                    call[PLACE], call[FREES] = place, frees
            if stop >= 0:
                total += arc_cost(a, k, tail, stop)
                tail = stop
                if stop < n and a.bound_to[stop] < 0:
                    rows[route, stop] = True
        cost[route] = total + arc_cost(a, k, tail, index(2 * n + 1))


@inlined
def arc_cost(a: Arrays, k: int, tail: int, head: int) -> float:
    """As `Network.arc_costs`."""
    here, there = a.place[tail], a.place[head]
    changes_platform = head < len(a.mandatory) and a.after_loading[k, tail] and a.is_move[k, here, there]
    return a.leg_cost[k, here, there] + a.handling_cost[k, head] + a.platform_change * changes_platform


def no_columns(network: Network) -> Columns:
    return columns_of_paths(network, np.zeros(0, np.int32), np.zeros((0, 1), np.int16), np.zeros((0, 1)))


def columns_of_plan(network: Network, routes: Routes, starts: Floats | None = None) -> Columns:
    """`starts` is by stop."""
    path = stacked([np.array([[*route[::-1], -1]], np.int16) for route in routes])
    ships = np.arange(len(routes), dtype=np.int32)
    return columns_of_paths(network, ships, path, None if starts is None else starts[path])
