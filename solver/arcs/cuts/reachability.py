"""Reachability (33), (34): cargoes in conflict each need their own way from the start and to the end."""

from collections.abc import Iterator

import numpy as np

from solver.arcs.cuts.bottlenecks import Commodity, bottleneck_cuts
from solver.arcs.cuts.family import Flow
from solver.engine.network import Floats


def separate(flow: Flow) -> Iterator[Floats]:
    reach, n = flow.reach, flow.reach.legs.cargoes
    start, end = 2 * n, 2 * n + 1
    unit, none = np.eye(reach.size), np.zeros_like(reach.arcs)
    commodities = []
    for group in _conflicting_groups(flow):
        leading = np.any([reach.before(cargo) for cargo in group], axis=0)
        following = np.any([reach.after(cargo) for cargo in group], axis=0)
        commodities += [
            Commodity(none, leading, unit[list(group)].sum(axis=0), start, backward=True),
            Commodity(none, following, unit[np.add(group, n)].sum(axis=0), end),
        ]
    return bottleneck_cuts(flow, commodities)


def _conflicting_groups(flow: Flow) -> list[tuple[int, ...]]:
    """The paper's sets T: each cargo alone, each pair in conflict, and each pair grown greedily."""
    carried = flow.calls[flow.cargoes + flow.reach.legs.cargoes]
    cargoes = flow.cargoes[np.argsort(-carried, kind="stable")].tolist()
    rivals = {a: [b for b in cargoes if b != a and flow.reach.in_conflict(a, b)] for a in cargoes}
    groups: set[tuple[int, ...]] = {(cargo,) for cargo in cargoes}
    for cargo in cargoes:
        for rival in rivals[cargo]:
            group = [cargo, rival]
            groups.add(tuple(sorted(group)))
            for other in rivals[cargo]:
                if all(other in rivals[member] for member in group):
                    group.append(other)
            groups.add(tuple(sorted(group)))
    return sorted(groups)
