"""Fork: one cut for all the infeasible paths that share their middle and differ in the first or last stop."""

from collections.abc import Iterator

import numpy as np

from solver.arcs.cuts.family import VIOLATION, Flow
from solver.arcs.cuts.paths import forbid, sailed_paths
from solver.engine.network import Floats

WIDEST = 6  # every choice is tried among this many of the busiest ways in
_CHOICES = np.arange(1, 2**WIDEST)[:, None] >> np.arange(WIDEST) & 1 > 0


def separate(flow: Flow) -> Iterator[Floats]:
    for path, slack in sailed_paths(flow):
        entering, leaving = flow.x[:, path[0]], flow.x[path[-1]]
        bridges = flow.reach.bridges(path)
        ways_in = np.argsort(-entering, kind="stable")[: min(WIDEST, np.count_nonzero(entering))]
        if not len(ways_in):
            continue
        chosen = _CHOICES[: 2 ** len(ways_in) - 1, : len(ways_in)]
        dead_ends = ~(chosen @ bridges[ways_in])
        forked = chosen @ entering[ways_in] + dead_ends @ leaving
        best = forked.argmax()
        if forked[best] > slack + VIOLATION:
            # Widen one side as far as it goes and then the other, both ways round.
            after = dead_ends[best]
            yield forbid(path, ~(bridges @ after), after)
            before = ~(bridges @ (after & (leaving > 0)))
            yield forbid(path, before, ~(before @ bridges))
