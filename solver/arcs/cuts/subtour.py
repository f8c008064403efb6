"""Subtour elimination, lifted by predecessors and successors.

A ship's last stop in a set S, and the stop after it, load no cargo that is discharged in S. Its first stop
in S, and the stop before it, discharge no cargo that is loaded in S.
"""

from collections.abc import Iterator

import numpy as np

from solver.arcs.cuts.clusters import clusters, crossing
from solver.arcs.cuts.family import VIOLATION, Flow, weights
from solver.engine.network import Floats


def separate(flow: Flow) -> Iterator[Floats]:
    n = flow.reach.legs.cargoes
    inside = clusters(flow)
    predecessors, successors = np.zeros_like(inside), np.zeros_like(inside)
    predecessors[:, :n], successors[:, n : 2 * n] = inside[:, n : 2 * n], inside[:, :n]
    busiest = (inside * flow.calls).argmax(axis=1)
    for tails, heads in (
        (inside & ~predecessors, ~inside & ~predecessors),
        (~inside & ~successors, inside & ~successors),
    ):
        for i in np.flatnonzero(crossing(flow.x, tails, heads) < flow.calls[busiest] - VIOLATION):
            yield weights(np.outer(tails[i], heads[i]), np.arange(flow.reach.size) == busiest[i])
