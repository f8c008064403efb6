"""The paths that a fractional point sails, for the families that forbid some of them."""

from collections.abc import Iterator

import numpy as np

from solver.arcs.cuts.family import VIOLATION, Flow, weights
from solver.arcs.reach import Path
from solver.engine.network import Flags, Floats

LONGEST = 8  # stops


def sailed_paths(flow: Flow) -> Iterator[tuple[Path, float]]:
    """Each path that some of the flow must follow whole, with its calls less the flow on its arcs."""
    stops, calls = flow.stops.tolist(), flow.calls.tolist()
    onward = {i: [(j, flow.x[i, j]) for j in stops if flow.x[i, j] > VIOLATION] for i in stops}
    waiting: list[tuple[Path, float]] = [((stop,), calls[stop]) for stop in stops]
    while waiting:
        path, slack = waiting.pop()
        yield path, slack
        for stop, amount in onward[path[-1]] if len(path) < LONGEST else ():
            if stop not in path and slack - amount < calls[path[0]] - VIOLATION:
                waiting.append(((*path, stop), slack - amount + calls[stop]))


def forbid(path: Path, before: Flags, after: Flags) -> Floats:
    """The cut that no route comes from a stop of `before`, sails the path and goes on to one of `after`."""
    arcs, calls = np.zeros((len(before), len(before))), np.zeros(len(before))
    arcs[before, path[0]] = arcs[path[-1], after] = calls[list(path)] = -1
    arcs[list(path[:-1]), list(path[1:])] = -1
    return weights(arcs, calls)
