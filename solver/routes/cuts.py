"""Subset-row and clique cuts on routes.

A subset-row cut is an odd set of rows. Each row is covered once, so the routes can hold no more than half
the set's size, rounded down, in disjoint pairs of its rows (Jepsen, Petersen, Spoorendonk and Pisinger 2008).
"""

import numpy as np
from numpy.typing import NDArray

from solver.network import Flags, Floats

FRACTION = 1e-6
LEAST_VIOLATION = 0.02


def coefficients(cuts: Flags, rows: Flags) -> NDArray[np.uint8]:
    """[cut, route] from the cuts' and the routes' rows."""
    return (cuts.astype(np.float32) @ rows.T.astype(np.float32)).astype(np.uint8) >> 1


def limits(cuts: Flags) -> Floats:
    return (cuts.sum(axis=1) // 2).astype(np.float64)


def subset_rows(rows: Flags, x: Floats, most: int) -> Flags:
    """[cut, row]: violated sets of three and five rows, spread so that no row is in many."""
    fractional = (x > FRACTION) & (x < 1 - FRACTION)
    live = np.flatnonzero(rows[fractional].any(axis=0))
    covers, weights = rows[np.ix_(fractional, live)].astype(np.float32), x[fractional].astype(np.float32)
    together = (covers.T * weights) @ covers

    excess: dict[tuple[int, ...], float] = {}
    for row in range(len(live)):
        excess.update(_with_best_pairs((row,), covers, weights, together, 12))
    seeds = sorted(excess, key=lambda cut: -excess[cut])
    if sum(value > 5 * LEAST_VIOLATION for value in excess.values()) < 2 * most:
        for triple in seeds[: 6 * most]:
            excess.update(_with_best_pairs(triple, covers, weights, together, 2))

    chosen: list[tuple[int, ...]] = []
    uses = np.zeros(len(live), np.int32)
    # A set of five costs pricing more than a set of three.
    for cut in sorted(excess, key=lambda cut: -excess[cut] / len(cut) ** 0.5):
        if excess[cut] > LEAST_VIOLATION and len(chosen) < most and uses[list(cut)].max() < 4:
            chosen.append(cut)
            uses[list(cut)] += 1
    cuts = np.zeros((len(chosen), rows.shape[1]), np.bool_)
    for index, cut in enumerate(chosen):
        cuts[index, live[list(cut)]] = True
    return cuts


def _with_best_pairs(
    base: tuple[int, ...],
    covers: NDArray[np.float32],
    weights: NDArray[np.float32],
    together: Floats,
    count: int,
) -> dict[tuple[int, ...], float]:
    """The sets that add two rows to `base`, with how far each exceeds its limit."""
    met = covers[:, base].sum(axis=1)
    odd = met % 2 == 1
    single = weights[odd] @ covers[odd]
    single[list(base)] = 0
    near = np.flatnonzero(single > 0)
    if len(near) < 2:
        return {}
    # A route with an odd count gains a pair from either new row; one with an even count needs both.
    part = covers[odd][:, near]
    gain = single[near, None] + single[near] + together[near][:, near] - 2 * (part.T * weights[odd]) @ part
    np.fill_diagonal(gain, 0)
    already = float(weights @ (met // 2)) - (len(base) + 2) // 2
    best = np.argsort(-gain, axis=None)[: 2 * count]
    return {
        tuple(sorted((*base, int(near[i]), int(near[j])))): already + float(gain[i, j])
        for i, j in zip(*np.unravel_index(best, gain.shape), strict=True)
        if i < j
    }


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
