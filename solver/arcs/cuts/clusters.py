"""Candidate sets of stops for the families that have no exact separation."""

import numpy as np

from solver.arcs.cuts.family import Flow
from solver.engine.network import Flags, Floats


def clusters(flow: Flow) -> Flags:
    """[set, stop] grown from each stop, always by the one that adds least to the flow that leaves the set."""
    links = flow.x + flow.x.T
    inside = np.eye(len(links), dtype=np.bool_)[flow.stops]
    grown = [inside]
    for _ in flow.stops[1:]:
        joined = inside @ links
        gain = np.where(joined > 0, joined - flow.calls, -2.0)[:, flow.stops]
        gain[inside[:, flow.stops]] = -np.inf
        inside = inside.copy()
        inside[np.arange(len(inside)), flow.stops[gain.argmax(axis=1)]] = True
        grown.append(inside)
    return np.array(list({stops.tobytes(): stops for stops in np.concatenate(grown)}.values()))


def crossing(x: Floats, tails: Flags, heads: Flags) -> Floats:
    """[set] the flow from each set of tails to its set of heads."""
    return ((tails @ x) * heads).sum(axis=1)
