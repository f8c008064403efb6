"""The columns of the arc model, and rows written over them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from solver.arcs.reach import Reach
from solver.arcs.states import Indices
from solver.engine.network import Floats, Network

# Times and loads are loosened by this share of their range. Rounding then never loses a plan that just
# fits, and the checker refuses the rare one that just does not.
LEEWAY = 1e-6

Term = tuple[ArrayLike, ArrayLike, ArrayLike]  # rows, columns and coefficients, broadcast together


@dataclass(frozen=True, eq=False)
class Rows:
    """matrix @ columns >= least, or == least."""

    matrix: sparse.csr_array
    least: Floats
    equal: bool = False


class Variables:
    """(23) to (26). Every column lies between 0 and `upper`; the first `binaries` are whole.

    x: the ship sails the arc. y: the ship carries the cargo. u: the cargo is left out.
    B, Q and the position in the route are one per stop, whichever ship makes it, scaled to about 1.
    """

    def __init__(self, network: Network, fleet: Sequence[Reach]) -> None:
        a = self.arrays = network.arrays
        self.fleet = fleet
        n = self.cargoes = len(network.cargoes)
        arcs = np.array([reach.arcs for reach in fleet])
        self.ship, self.tail, self.head = np.nonzero(arcs)
        self.carrier, self.cargo = np.nonzero(arcs[:, n : 2 * n].any(axis=2))
        counts = [len(self.ship), len(self.carrier), n, 2 * n, 2 * n, 2 * n]
        self.count, self.binaries = sum(counts), sum(counts[:3])
        self.x, self.y, self.u, self.time, self.load, self.position = np.split(
            np.arange(self.count), np.cumsum(counts)[:-1]
        )
        self.upper = np.ones(self.count)
        self.upper[self.u[a.bound_to >= 0]] = 0.0

        # [ship, tail, head] the column of a flow, or -1. The diagonal is the ship's call at that stop.
        self.column: Indices = np.full(arcs.shape, -1)
        self.column[arcs] = self.x
        self.column[self.carrier, self.cargo + n, self.cargo + n] = self.y
        self.column[self.carrier, self.cargo, self.cargo] = np.where(a.on_board[self.cargo], -1, self.y)

    def per_arc(self, tables: Sequence[Floats]) -> Floats:
        """From one [tail, head] table per ship, the figure of each x."""
        return np.array(tables)[self.ship, self.tail, self.head]

    def flows(self, solution: Floats) -> Floats:
        """[ship, tail, head] from a figure per column."""
        return np.append(solution, 0.0)[self.column]

    def rows(self, least: ArrayLike, *terms: Term, equal: bool = False) -> Rows:
        """Terms in a row that does not exist, such as that of a start or an end, are dropped."""
        least = np.asarray(least, np.float64)
        row, column, value = (
            np.concatenate(part) for part in zip(*(np.broadcast_arrays(*term) for term in terms), strict=True)
        )
        kept = (row >= 0) & (row < len(least)) & (column >= 0) & (value != 0)
        entries = (value[kept].astype(np.float64), (row[kept], column[kept]))
        return Rows(sparse.csr_array(entries, shape=(len(least), self.count)), least, equal)

    def routes(self, solution: Floats) -> list[list[int]]:
        """Each ship's stops, following the arcs of a whole solution from its start."""
        sailed = solution[self.x] > 0.5
        start = 2 * self.cargoes
        following = np.full(self.column.shape[:2], start + 1)
        following[self.ship[sailed], self.tail[sailed]] = self.head[sailed]
        routes: list[list[int]] = [[] for _ in self.fleet]
        for route, after in zip(routes, following, strict=True):
            stop = after[start]
            while stop < start and stop not in route:
                route.append(int(stop))
                stop = after[stop]
        return routes
