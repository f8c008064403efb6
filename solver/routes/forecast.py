"""Forecasts what each split would gain, without trying it.

A half gains the more, the more it bars of the nearly best solutions, and the less that amount differs among
them.
"""

import numpy as np

from solver.engine.network import Floats, Network
from solver.routes.branching import Split
from solver.routes.doubts import Doubts
from solver.routes.relaxation.cuts import FRACTION
from solver.routes.relaxation.master import Master

NEARLY_BEST = 12  # in the master's units
TIMING_TRUST = 0.5  # the routes that a time bars can often wait instead


def promising_splits(master: Master, network: Network, most: int) -> dict[Split, Floats]:
    """The most promising first, with what each half may gain. The master must be solved and fractional."""
    corner, centre = master.solution, master.centre(NEARLY_BEST)
    middle = centre.solution
    doubts = Doubts(master, network, middle)
    count = 2 * len(doubts.of_time)

    def barred(by_column: Floats) -> Floats:
        return np.asarray(
            np.bincount(doubts.halves, by_column[doubts.barred], count).reshape(-1, 2) + FRACTION
        )

    spreads = centre.spreads(doubts.halves, doubts.barred, count).reshape(-1, 2) + FRACTION
    # Fitted to trials on synthetic cases of 83 cargoes.
    gains = 1.8 * master.terms.unit * barred(corner) ** 0.25 * barred(middle) ** 1.45 / spreads**0.5
    gains[doubts.of_time] *= TIMING_TRUST
    order = np.argsort(-worth(gains), kind="stable")
    # Of splits that bar the same routes of the solution, one is worth a trial.
    pattern = barred(corner * np.sqrt(np.arange(len(corner)) + 2)).prod(axis=1)
    _, first = np.unique(pattern[order].round(6), return_index=True)
    return {doubts.split(i): gains[i] for i in order[np.sort(first)[:most]].tolist()}


def worth(gains: Floats) -> Floats:
    """Of splits, from their halves' gains."""
    return np.asarray(np.sqrt(gains.prod(axis=-1)))
