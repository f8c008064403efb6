"""Capacity: what is loaded in a set of stops and not discharged there must fit on the arcs that leave it.

It is measured by volume and by counting cargoes: an arc takes only as many of a group as fit on board
together, under capacity, CF, DP and the windows. The counts are also rounded up to whole crossings.
"""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from solver.arcs.cuts.bottlenecks import Commodity, bottleneck_cuts
from solver.arcs.cuts.clusters import clusters, crossing
from solver.arcs.cuts.family import VIOLATION, Flow, weights
from solver.engine.network import Flags, Floats


def separate(flow: Flow) -> Iterator[Floats]:
    reach, volume = flow.reach, flow.reach.legs.volume
    start, unit = reach.size - 2, volume.max() or 1.0
    least, most = reach.load
    commodities = [Commodity(least / unit, most / unit, volume / unit, start)]
    for group in _groups(flow):
        counted = group.astype(np.float64)
        least, most = reach.carried(counted)
        commodities.append(Commodity(least, most, np.concatenate([counted, -counted, [0, 0]]), start))
    yield from bottleneck_cuts(flow, commodities)
    yield from _rounded(flow)


def _rounded(flow: Flow) -> Iterator[Floats]:
    """A ship leaves a set a whole number of times, and enters it so too.

    Let m of its cargoes cross the set's edge, and at most K of them fit on board. All m take t = ⌈m / K⌉
    crossings, the last with r of them. So the cargoes carried are at most m - r · (t - crossings).
    """
    reach, n = flow.reach, flow.reach.legs.cargoes
    if not reach.states.knows_hold or not len(flow.cargoes):
        return
    holds = reach.holds[:, flow.cargoes]
    loads, discharges = flow.cargoes, flow.cargoes + n
    sets = np.vstack([clusters(flow), np.arange(reach.size) < n])  # leaving the loadings is a voyage
    for tails in (sets, ~sets):
        groups = tails[:, loads] & ~tails[:, discharges] & ~reach.legs.on_board[loads]
        count = groups.sum(axis=1)
        fit = (groups.astype(np.float32) @ holds.T).max(axis=1, initial=1.0)
        trips = np.ceil(count / fit)
        last = count - fit * (trips - 1)
        spare = count - last * trips
        lacking = groups @ flow.calls[discharges] - last * crossing(flow.x, tails, ~tails)
        for i in np.flatnonzero(lacking > spare * flow.x[-2, :-1].sum() + VIOLATION):
            arcs = last[i] * np.outer(tails[i], ~tails[i])
            arcs[-2, :-1] += spare[i]  # a constant, but for a ship that stays idle
            yield weights(arcs, np.isin(np.arange(reach.size), discharges[groups[i]]))


def _groups(flow: Flow) -> Iterator[Flags]:
    """The cargoes from each size up, and each pair."""
    n = flow.reach.legs.cargoes
    volume = flow.reach.legs.volume[:n]
    for threshold in np.unique(volume[flow.cargoes]):
        yield volume >= threshold
    for pair in combinations(flow.cargoes, 2):
        yield np.bincount(pair, minlength=n) > 0
