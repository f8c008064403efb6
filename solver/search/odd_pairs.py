"""Three cargoes can make only one pair, though a linear program would make three halves."""

import numpy as np

from solver.engine.network import Floats

LARGEST = 11
LEAST_EXCESS = 0.15


def overpaired(does: Floats, sailed: Floats) -> Floats:
    """[set, job] odd sets in which more pairs sail together than can, given how much each piece is sailed.

    One set grows from each job, by the job that most often sails with it.
    """
    does, sailed = does[sailed > 0], sailed[sailed > 0]
    together = (does.T * sailed) @ does
    sets = np.eye(len(together))
    best, excess = sets.copy(), np.full(len(sets), LEAST_EXCESS)
    for size in range(2, min(LARGEST, len(sets)) + 1):
        sets[np.arange(len(sets)), np.argmax(np.where(sets, -1.0, sets @ together), axis=1)] = 1
        if size % 2:
            over = np.floor(sets @ does.T / 2) @ sailed - size // 2
            better = over > excess + 1e-4
            best[better], excess[better] = sets[better], over[better]
    chosen, used = [], np.zeros(len(sets))
    for i in np.argsort(-excess, kind="stable")[: (excess > LEAST_EXCESS).sum()]:
        if best[i] @ used < best[i].sum() / 2:
            chosen.append(i)
            used = np.maximum(used, best[i])
    return best[chosen]
