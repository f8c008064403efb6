"""Generalized order: in a ring of cargoes, not every loading can be next to the following discharge.

Each such pair of neighbours puts one cargo's loading before the next one's, and a ring has no first.
"""

from collections.abc import Iterator
from itertools import permutations

import numpy as np

from solver.arcs.cuts.family import VIOLATION, Flow, weights
from solver.engine.network import Floats


def separate(flow: Flow) -> Iterator[Floats]:
    n = flow.reach.legs.cargoes
    beside = (flow.x + flow.x.T)[:n, n : 2 * n]  # [loaded, discharged]
    carried = flow.calls[n : 2 * n]
    for length in (2, 3):
        for ring in permutations(flow.cargoes.tolist(), length):
            following = (*ring[1:], ring[0])
            if ring[0] != min(ring) or not all(beside[pair] for pair in zip(ring, following, strict=True)):
                continue
            counted = sorted(ring, key=carried.__getitem__)[:-1]
            if beside[ring, following].sum() > carried[counted].sum() + VIOLATION:
                arcs, calls = np.zeros_like(flow.x), np.zeros_like(flow.calls)
                arcs[ring, np.add(following, n)] = calls[np.add(counted, n)] = -1
                yield weights(arcs + arcs.T, calls)
