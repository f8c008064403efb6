"""Separation by maximum flow: something that a ship picks up must have arcs enough to leave by."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from solver.arcs.cuts.family import VIOLATION, Flow, weights
from solver.engine.network import Flags, Floats

GRAIN = 1e6  # SciPy's flows are whole numbers


class Commodity(NamedTuple):
    """On every route it is conserved, but for `supply` at each stop made and anything at the `outlet`."""

    least: np.ndarray  # [tail, head] on an arc that is sailed
    most: np.ndarray
    supply: Floats  # [stop]
    outlet: int | None = None
    backward: bool = False  # it moves against the arcs


def bottleneck_cuts(flow: Flow, commodities: Sequence[Commodity]) -> Iterator[Floats]:
    """For a set S of stops: most · x(out of S) - least · x(into S) >= supply · y(S)."""
    if not commodities:
        return
    room, excess = [], []
    for least, most, supply, outlet, backward in commodities:
        forced, free = least * flow.x, most * flow.x - least * flow.x
        forced, free = (forced.T, free.T) if backward else (forced, free)
        room.append(free)
        excess.append(supply * flow.calls + forced.sum(axis=0) - forced.sum(axis=1))
        if outlet is not None:
            excess[-1][outlet] = -np.abs(excess[-1]).sum() - 1
    for commodity, *sides in zip(commodities, *_minimum_cuts(np.array(room), np.array(excess)), strict=True):
        least, most, supply, outlet, backward = commodity
        for inside in sides:
            if inside.any() and (outlet is None or not inside[outlet]):
                out = np.outer(~inside, inside) if backward else np.outer(inside, ~inside)
                cut = weights(1.0 * most * out - least * out.T, supply * inside)
                if np.vdot(cut, flow.table) < -VIOLATION:
                    yield cut


def _minimum_cuts(room: Floats, excess: Floats) -> tuple[Flags, Flags]:
    """[problem, stop] the smallest and the largest set whose excess most exceeds the room to leave it.

    The problems share a source and a sink, so that one call to SciPy solves them all.
    """
    size = excess.shape[1]
    source, sink = excess.size, excess.size + 1
    problem, tail, head = np.nonzero(room > 1 / GRAIN)
    nodes, amount = np.arange(excess.size), excess.ravel()
    tails = np.concatenate([problem * size + tail, np.where(amount > 0, source, nodes)])
    heads = np.concatenate([problem * size + head, np.where(amount > 0, nodes, sink)])
    capacities = np.concatenate([np.ceil(room[problem, tail, head] * GRAIN) + 2, np.abs(amount) * GRAIN])
    entries = (capacities.astype(np.int32), (tails.astype(np.int32), heads.astype(np.int32)))
    graph = sparse.csr_array(entries, shape=(sink + 1, sink + 1))
    residual = (graph - maximum_flow(graph, source, sink).flow) > 0

    def reached(arcs: sparse.csr_array, origin: int) -> Flags:
        found = breadth_first_order(arcs, origin, return_predecessors=False)
        return np.bincount(found, minlength=sink + 1)[:source].reshape(excess.shape) > 0

    return reached(residual, source), ~reached(residual.T, sink)
