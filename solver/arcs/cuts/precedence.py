"""Precedence: a ship that carries a cargo gets from its start to the loading, the discharge and its end."""

from collections.abc import Iterator

import numpy as np

from solver.arcs.cuts.bottlenecks import Commodity, bottleneck_cuts
from solver.arcs.cuts.family import Flow
from solver.engine.network import Floats


def separate(flow: Flow) -> Iterator[Floats]:
    reach, n = flow.reach, flow.reach.legs.cargoes
    start, end = 2 * n, 2 * n + 1
    unit, none = np.eye(reach.size), np.zeros_like(reach.arcs)
    surely, possibly = reach.aboard
    commodities = []
    for load in flow.cargoes[~reach.legs.on_board[flow.cargoes]]:
        discharge = load + n
        commodities += [
            Commodity(none, _avoiding(reach.arcs, discharge), unit[load], start, backward=True),
            Commodity(surely[load], possibly[load], unit[load] - unit[discharge]),
            Commodity(none, _avoiding(reach.arcs, load), unit[discharge], end),
        ]
    return bottleneck_cuts(flow, commodities)


def _avoiding(arcs: np.ndarray, stop: int) -> np.ndarray:
    others = np.arange(len(arcs)) != stop
    return arcs & others & others[:, None]
