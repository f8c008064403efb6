"""The one interface of the cut families.

A family looks at one ship at a time, and its cuts hold for every route of that ship. Where the literature has
a constant on the flows summed over ships, these cuts have the ship's own calls. Added up over the fleet they
give the summed cut wherever its reason holds for every ship, and they stay valid where it does not.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.arcs.reach import Reach
from solver.arcs.states import Indices
from solver.engine.network import Floats

VIOLATION = 1e-3  # less is not worth a row


@dataclass(frozen=True, eq=False)
class Flow:
    """One ship's part of a fractional point."""

    reach: Reach
    table: Floats  # [tail, head] x, and on the diagonal how much the ship calls at the stop

    @cached_property
    def calls(self) -> Floats:
        return self.table.diagonal()

    @cached_property
    def x(self) -> Floats:
        return self.table - np.diag(self.calls)

    @cached_property
    def stops(self) -> Indices:
        return np.flatnonzero(self.calls > VIOLATION)

    @cached_property
    def cargoes(self) -> Indices:
        """Those that the ship carries in part or whole."""
        n = self.reach.legs.cargoes
        return self.stops[self.stops >= n] - n


# Yields [tail, head] weights w, laid out as `Flow.table`, such that sum(w * table) >= 0 for every route.
Family = Callable[[Flow], Iterator[Floats]]


def weights(arcs: np.ndarray, calls: np.ndarray) -> Floats:
    """The cut `arcs · x >= calls · y`."""
    table = arcs.astype(np.float64)
    np.fill_diagonal(table, -calls.astype(np.float64))
    return table
