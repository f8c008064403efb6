"""Capacity: what is loaded in a set of stops and not discharged there must fit on the arcs that leave it.

By volume this is separated exactly. It is rounded by counting cargoes: an arc takes only as many of a group
as fit on board together, under capacity, CF, DP and the windows.
"""

from collections.abc import Iterator

import numpy as np

from solver.arcs.cuts.bottlenecks import Commodity, bottleneck_cuts
from solver.arcs.cuts.family import Flow
from solver.network import Floats


def separate(flow: Flow) -> Iterator[Floats]:
    reach, n = flow.reach, flow.reach.legs.cargoes
    loaded = ~reach.legs.on_board
    volume = reach.legs.volume[:n] * loaded
    if not volume.any():
        return iter(())
    commodities = []
    for size in _sizes(flow, volume):
        least, most = reach.carried(size)
        commodities.append(Commodity(least, most, np.concatenate([size, -size, [0, 0]])))
    return bottleneck_cuts(flow, commodities)


def _sizes(flow: Flow, volume: Floats) -> Iterator[Floats]:
    yield volume / volume.max()
    for threshold in np.unique(volume[flow.cargoes]):
        if threshold > 0:
            yield 1.0 * (volume >= threshold)
    cargoes = flow.cargoes[volume[flow.cargoes] > 0]
    for a in cargoes:
        for b in cargoes:
            if a < b:
                yield 1.0 * np.isin(np.arange(len(volume)), (a, b))
