"""A tabu search for violated subset-row cuts, whose rows count in halves or in thirds.

Every row is covered exactly as often as it has room for. So a cut is broken by the remainder of all its
parts, less the remainders that the columns leave. The search changes one row's parts at a time, to make the
latter small.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.engine.jit import index, inlined, kernel
from solver.engine.network import Flags, Ints

Parts = NDArray[np.uint8]
TENURE = 4
ONE = 2**16  # weights are whole numbers of its parts, as loops over those are the quickest
BARRED = 2**28
LEAST_BREACH = ONE // 100


class Incidence(NamedTuple):
    """The fractional columns."""

    weight: Ints  # [column]
    covers: Flags  # [column, row]
    first_column: Ints  # [row + 1]
    columns: Ints
    room: Ints  # [row]


class Walk(NamedTuple):
    whole: int  # how many parts make one
    largest: int  # number of rows
    steps: int
    size_cost: int  # of each row: larger sets cost pricing more
    outlay: Ints  # [the set's own remainder, more parts, row] of a step, before what its columns carry
    parts: Ints  # [row]
    remainder: Ints  # [column]
    carrying: Ints  # [more parts, row] the weight of its columns that they would bring to a whole
    barred_until: Ints  # [row]
    change: Ints  # [more parts, row] scratch


@kernel
def walk(m: Incidence, w: Walk, starts: Ints, sets: Parts) -> None:
    """From each pair of rows and their parts in `starts`, the most broken small cut that the walk meets."""
    for start in range(len(starts)):
        w.parts[:], w.remainder[:], w.barred_until[:] = 0, 0, 0
        w.carrying[:] = 0
        left, own, size, best = index(0), index(0), index(0), index(BARRED)
        for turn in range(-2, w.steps):
            if turn < 0:
                row, more = index(starts[start, turn + 2]), index(starts[start, turn + 4])
            else:
                row, more = _best_step(w, own, size, turn)
            if not more:
                continue
            size += index(w.parts[row] == 0) - index(w.parts[row] + more == w.whole)
            left += _add_parts(m, w, row, more)
            own, w.barred_until[row] = (own + more * m.room[row]) % w.whole, max(turn, 0) + TENURE
            score = left - own * ONE + w.size_cost * size
            if turn >= 0 and left < own * ONE - LEAST_BREACH and score < best:
                best = score
                for row in range(len(w.parts)):
                    sets[start, row] = w.parts[row]


@inlined
def _best_step(w: Walk, own: int, size: int, turn: int) -> tuple[int, int]:
    """A row and the parts to add to it, which are none if every step is barred."""
    entering = np.int32(w.size_cost if size < w.largest else BARRED)
    leaving = np.int32(-w.size_cost if size > 2 else BARRED)
    least, added, now = np.int32(BARRED // 2), index(0), np.int32(turn)
    for more in range(1, w.whole):
        outlay, carrying, change = w.outlay[own, more], w.carrying[more], w.change[more]
        lowest, last_part = np.int32(BARRED), np.int32(w.whole - more)
        for row in range(len(change)):
            growth = entering * (w.parts[row] == 0) + leaving * (w.parts[row] == last_part)
            cost = outlay[row] - w.whole * carrying[row] + growth + BARRED * (w.barred_until[row] > now)
            change[row] = cost
            lowest = min(lowest, np.int32(cost))
        if lowest < least:
            least, added = lowest, more
    row = index(0)
    while added and w.change[added, row] != least:
        row += 1
    return row, added


@inlined
def _add_parts(m: Incidence, w: Walk, row: int, more: int) -> int:
    """Returns the change in the columns' weighted remainders."""
    change = more * m.room[row] * ONE - w.whole * w.carrying[more, row]
    w.parts[row] = (w.parts[row] + more) % w.whole
    for column in m.columns[m.first_column[row] : m.first_column[row + 1]]:
        old = index(w.remainder[column])
        new = old + more - w.whole * (old + more >= w.whole)
        w.remainder[column], shift = new, np.int32(m.weight[column] if new > old else -m.weight[column])
        covers = m.covers[column]
        for needed in range(w.whole - max(old, new), w.whole - min(old, new)):
            carrying = w.carrying[needed]
            for other in range(len(covers)):
                carrying[other] += shift * covers[other]
    return index(change)
