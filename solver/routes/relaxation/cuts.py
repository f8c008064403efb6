"""Subset-row and clique cuts on routes.

A subset-row cut counts each of a few rows as a fraction. Each row is covered once, or a berth as often as its
site has berths, so the routes hold no more wholes than all the fractions make (Jepsen, Petersen, Spoorendonk
and Pisinger 2008; Pecin, Pessoa, Poggi, Uchoa and Santos 2017). One cut has halves, or else thirds.
"""

import numpy as np
from numpy.typing import NDArray

from solver.engine.network import Flags, Floats, Ints
from solver.routes.relaxation.remainders import BARRED, ONE, Incidence, Parts, Walk, walk

WHOLE = 12  # a cut's fractions are in twelfths
FRACTION = 1e-6
LEAST_VIOLATION = 0.02
LARGEST_SET = 11
WALKS_PER_CUT = 9  # for each that is wanted, over all denominators
MOST_USES = 6
STEPS = 36
LANES = 32  # rows are padded to a multiple, which the processor takes at once
SIZE_COST = 0.01  # of violation for each row


def coefficients(cuts: Parts, rows: Flags) -> NDArray[np.uint8]:
    """[cut, route] from the cuts' and the routes' rows."""
    return (cuts.astype(np.float32) @ rows.T.astype(np.float32)).astype(np.uint8) // np.uint8(WHOLE)


def limits(cuts: Parts, room: Ints | int = 1) -> Floats:
    return ((cuts.astype(np.int32) * room).sum(axis=1) // WHOLE).astype(np.float64)


def subset_rows(
    rows: Flags,
    x: Floats,
    most: int,
    wholes: tuple[int, ...] = (2,),
    room: Ints | None = None,
    also: Floats | None = None,
) -> Parts:
    """[cut, row]: violated cuts, spread so that no row is in many. `wholes` are the denominators tried.

    `room` is how often each row may be covered, if not once. They must cut off the solution `also` too.
    """
    fractional = (x > FRACTION) & (x < 1 - FRACTION)
    live = np.flatnonzero(rows[fractional].any(axis=0))
    covers, weights = rows[np.ix_(fractional, live)], x[fractional]
    room = np.ones(len(live), np.int32) if room is None else room[live]
    together = np.triu((covers.T * weights) @ covers, 1)
    pairs = np.argwhere((together > 0) & (together < 1 - LEAST_VIOLATION))
    walks = WALKS_PER_CUT * max(most, 20) // len(wholes)
    pairs = pairs[np.argsort(abs(together[*pairs.T] - 0.5), kind="stable")[:walks]]

    # What a row lacks is cargo left out, or a free berth: a column of its own.
    lacking = room - weights @ covers
    table = np.concatenate([covers, np.eye(len(live), dtype=np.bool_)[lacking > FRACTION]])
    weight = np.concatenate([weights, lacking[lacking > FRACTION]])
    owners, columns = np.nonzero(table.T)
    first = np.searchsorted(owners, np.arange(len(live) + 1)).astype(np.int32)
    spare = (0, -len(live) % LANES)
    incidence = Incidence(
        np.rint(weight * ONE).astype(np.int32),
        np.pad(table, ((0, 0), spare)),
        first,
        columns.astype(np.int32),
        np.pad(room, spare).astype(np.int32),
    )
    sets = np.concatenate([_walks(incidence, pairs, whole) for whole in wholes])

    excess = coefficients(sets, covers) @ weights - limits(sets, room)
    scores = excess - SIZE_COST * np.count_nonzero(sets, axis=1)
    if also is not None:
        excess = coefficients(sets, rows[:, live]) @ also - limits(sets, room)
    order = np.argsort(-scores, kind="stable")
    chosen: dict[bytes, Parts] = {}
    uses = np.zeros(len(live), np.int32)
    for parts in sets[order[excess[order] > LEAST_VIOLATION]]:
        if len(chosen) < most and uses[parts > 0].max() < MOST_USES:
            chosen[parts.tobytes()] = parts
            uses += parts > 0
    cuts = np.zeros((len(chosen), rows.shape[1]), np.uint8)
    cuts[:, live] = np.array(list(chosen.values())).reshape(len(chosen), len(live))
    return cuts


def _walks(incidence: Incidence, pairs: NDArray[np.intp], whole: int) -> Parts:
    """The distinct cuts that walks from these pairs of rows find."""
    height, turn = len(incidence.first_column) - 1, np.arange(len(pairs))
    first = 1 + turn % (whole - 1)
    starts = np.column_stack([pairs, first, np.maximum(whole - first - (turn // whole % 2), 1)])
    own, more, room = np.arange(whole)[:, None, None], np.arange(whole)[:, None], incidence.room
    # Thirds are drawn towards a high remainder of the set itself.
    outlay = np.where(room > 0, ONE * (more * room - (whole > 2) * ((own + more * room) % whole)), BARRED)
    by_row, by_part = np.zeros((2, len(room)), np.int32), np.zeros((2, whole, len(room)), np.int32)
    state = Walk(
        whole,
        LARGEST_SET,
        STEPS,
        round(SIZE_COST * whole * ONE),
        outlay.astype(np.int32),
        by_row[0],
        np.zeros_like(incidence.weight),
        by_part[0],
        by_row[1],
        by_part[1],
    )
    sets = np.zeros((len(starts), len(room)), np.uint8)
    walk(incidence, state, starts.astype(np.int32), sets)
    distinct = {sets[i].tobytes(): i for i in np.flatnonzero(sets.any(axis=1)).tolist()}
    return sets[list(distinct.values()), :height] * np.uint8(WHOLE // whole)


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
