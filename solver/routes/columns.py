"""Routes as columns. The rows are the cargoes and then the ships."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.engine.network import Flags, Floats, Ints, Network, Routes

Paths = NDArray[np.int16]


@dataclass(frozen=True)
class Columns:
    ship: Ints
    cost: Floats
    path: Paths  # [route, position] the stops after the frozen ones, last first, padded with -1
    rows: Flags  # [route, row]

    def __len__(self) -> int:
        return len(self.ship)

    def __getitem__(self, which: NDArray[np.integer] | Flags) -> "Columns":
        return Columns(self.ship[which], self.cost[which], self.path[which], self.rows[which])

    def __add__(self, other: "Columns") -> "Columns":
        return Columns(
            np.concatenate([self.ship, other.ship]),
            np.concatenate([self.cost, other.cost]),
            stacked([self.path, other.path]),
            np.concatenate([self.rows, other.rows]),
        )

    @property
    def nbytes(self) -> int:
        return self.path.nbytes + self.rows.nbytes

    def distinct(self) -> "Columns":
        """The cheapest for each ship and set of cargoes."""
        order = np.argsort(self.cost, kind="stable")
        keys = np.packbits(self.rows[order], axis=1)
        _, first = np.unique(keys.view(f"V{keys.shape[1]}").ravel(), return_index=True)
        return self[np.sort(order[first])]

    def routes(self, network: Network) -> Routes:
        """These columns, one for each ship, with the frozen stops put back."""
        a = network.arrays
        routes = [a.frozen[k, : a.frozen_count[k]].tolist() for k in range(len(network.ships))]
        for k, path in zip(self.ship, self.path, strict=True):
            routes[k] += path[path >= 0][::-1].tolist()
        return routes


def stacked(paths: Sequence[Paths]) -> Paths:
    table = np.full((sum(map(len, paths)), max(part.shape[1] for part in paths)), -1, np.int16)
    at = 0
    for part in paths:
        table[at : at + len(part), : part.shape[1]] = part
        at += len(part)
    return table


def columns_of_paths(network: Network, ship: Ints, path: Paths) -> Columns:
    """`path` must end in at least one column of padding."""
    n = len(network.cargoes)
    rows = np.zeros((len(ship), n + len(network.ships)), np.bool_)
    route, position = np.nonzero((path >= 0) & (path < n))
    rows[route, path[route, position]] = True
    rows[np.arange(len(ship)), n + ship] = True

    first, frozen_cost = network.frozen_ends
    tails = np.where(path >= 0, path, first[ship, None])
    heads = np.column_stack([np.full(len(ship), 2 * n + 1), path[:, :-1]])
    arcs = network.arc_costs(ship[:, None], tails, heads) * (heads >= 0)
    return Columns(ship, arcs.sum(axis=1) + frozen_cost[ship], path, rows)


def columns_of_plan(network: Network, routes: Routes) -> Columns:
    skip = network.arrays.frozen_count
    paths = [np.array([[*route[skip[k] :][::-1], -1]], np.int16) for k, route in enumerate(routes)]
    return columns_of_paths(network, np.arange(len(routes), dtype=np.int32), stacked(paths))
