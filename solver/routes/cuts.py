"""Subset-row and clique cuts on routes.

A subset-row cut is an odd set of rows. Each row is covered once, so the routes can hold no more than half
the set's size, rounded down, in disjoint pairs of its rows (Jepsen, Petersen, Spoorendonk and Pisinger 2008).
"""

import numpy as np
from numpy.typing import NDArray

from solver.engine.network import Flags, Floats, Ints
from solver.routes.odd_sets import Incidence, Walk, walk

FRACTION = 1e-6
LEAST_VIOLATION = 0.02
LARGEST_SET = 9
MOST_STARTS = 1500
MOST_USES = 6


def coefficients(cuts: Flags, rows: Flags) -> NDArray[np.uint8]:
    """[cut, route] from the cuts' and the routes' rows."""
    return (cuts.astype(np.float32) @ rows.T.astype(np.float32)).astype(np.uint8) // np.uint8(2)


def limits(cuts: Flags) -> Floats:
    return (cuts.sum(axis=1) // 2).astype(np.float64)


def subset_rows(rows: Flags, x: Floats, most: int) -> Flags:
    """[cut, row]: violated odd sets, spread so that no row is in many."""
    fractional = (x > FRACTION) & (x < 1 - FRACTION)
    live = np.flatnonzero(rows[fractional].any(axis=0))
    covers, weights = rows[np.ix_(fractional, live)], x[fractional]
    together = np.triu((covers.T * weights) @ covers, 1)
    pairs = np.argwhere((together > 0) & (together < 1 - LEAST_VIOLATION))
    order = np.argsort(abs(together[*pairs.T] - 0.5), kind="stable")
    starts = np.ascontiguousarray(pairs[order[:MOST_STARTS]], np.int32)

    # What a row lacks is cargo left out: a column of its own.
    lacking = 1 - weights @ covers
    table = np.concatenate([covers, np.eye(len(live), dtype=np.bool_)[lacking > FRACTION]])
    weight = np.concatenate([weights, lacking[lacking > FRACTION]])
    state = Walk(
        np.zeros(len(live), np.bool_),
        np.zeros(len(table), np.bool_),
        weight @ table,
        np.zeros(len(live), np.int32),
    )
    sets, scores = np.zeros((len(starts), len(live)), np.bool_), np.zeros(len(starts))
    walk(Incidence(weight, *_lists(table.T), *_lists(table)), state, starts, LARGEST_SET, sets, scores)

    sets = sets[np.argsort(scores, kind="stable")]
    sets = sets[coefficients(sets, covers) @ weights > limits(sets) + LEAST_VIOLATION]
    chosen: dict[bytes, Flags] = {}
    uses = np.zeros(len(live), np.int32)
    for members in sets:
        if len(chosen) < most and members.tobytes() not in chosen and uses[members].max() < MOST_USES:
            chosen[members.tobytes()] = members
            uses += members
    cuts = np.zeros((len(chosen), rows.shape[1]), np.bool_)
    cuts[:, live] = np.array(list(chosen.values())).reshape(len(chosen), len(live))
    return cuts


def _lists(table: Flags) -> tuple[Ints, Ints]:
    """Where each row's entries begin, and their columns."""
    owners, entries = np.nonzero(table)
    return np.searchsorted(owners, np.arange(len(table) + 1)).astype(np.int32), entries.astype(np.int32)


def cliques(rows: Flags, x: Floats, most: int) -> list[NDArray[np.intp]]:
    """Sets of routes that clash pairwise, and so of which one at most can sail, yet whose sum exceeds one."""
    support = np.flatnonzero(x > FRACTION)
    support = support[np.argsort(-x[support], kind="stable")]
    covers = rows.astype(np.float32)
    clash = covers[support] @ covers.T > 0
    among = clash[:, support]
    np.fill_diagonal(among, False)

    weight: dict[tuple[int, ...], float] = {}
    for first in range(len(support)):
        members, open_ = [first], among[first].copy()
        while open_.any():
            members.append(int(open_.argmax()))
            open_ &= among[members[-1]]
        if (total := x[support[members]].sum()) > 1 + LEAST_VIOLATION:
            weight[tuple(sorted(members))] = total

    found = []
    for clique in sorted(weight, key=lambda clique: -weight[clique])[:most]:
        # Lifting: routes at zero join too, or the LP would just move to them.
        routes = support[list(clique)].tolist()
        candidates = np.setdiff1d(np.flatnonzero(clash[list(clique)].all(axis=0)), routes)[:300]
        mutual = covers[candidates] @ covers[candidates].T > 0
        open_ = np.ones(len(candidates), np.bool_)
        for index in np.argsort(-mutual.sum(axis=1), kind="stable"):
            if open_[index]:
                routes.append(candidates[index])
                open_ &= mutual[index]
        found.append(np.array(routes))
    return found
