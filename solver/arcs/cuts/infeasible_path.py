"""Infeasible path (32): a ship sails not all the arcs of a path that breaks a window, A, CF or DP."""

from collections.abc import Iterator

import numpy as np

from solver.arcs.cuts.family import VIOLATION, Flow
from solver.arcs.cuts.paths import forbid, sailed_paths
from solver.engine.network import Floats


def separate(flow: Flow) -> Iterator[Floats]:
    stops = np.arange(flow.reach.size)
    for path, slack in sailed_paths(flow):
        violated = flow.x[:, path[0], None] + flow.x[path[-1]] > slack + VIOLATION
        if violated.any():
            for first, last in np.argwhere(violated & ~flow.reach.bridges(path)):
                yield forbid(path, stops == first, stops == last)
