"""A tabu search for violated subset-row cuts, whose rows count in halves or in thirds.

Every row is covered exactly as often as it has room for. So a cut is broken by the remainder of all its
parts, less the remainders that the columns leave. The search changes one row's parts at a time, to make the
latter small.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.engine.jit import index, kernel, step
from solver.engine.network import Floats, Ints

Parts = NDArray[np.uint8]
TENURE = 4


class Incidence(NamedTuple):
    """The fractional columns, by row and by column."""

    weight: Floats  # [column]
    first_column: Ints  # [row + 1]
    columns: Ints
    first_row: Ints  # [column + 1]
    rows: Ints
    room: Ints  # [row]


class Walk(NamedTuple):
    whole: int  # how many parts make one
    largest: int  # number of rows
    steps: int
    size_cost: float  # of each row, in parts: larger sets cost pricing more
    pull: float  # towards a high remainder of the set itself
    parts: Ints  # [row]
    remainder: Ints  # [column]
    carrying: Floats  # [more parts, row] the weight of its columns that they would bring to a whole
    barred_until: Ints  # [row]


@step
def _add_parts(m: Incidence, w: Walk, row: int, more: int) -> float:
    """Returns the change in the columns' weighted remainders."""
    change = more * m.room[row] - w.whole * w.carrying[more, row]
    w.parts[row] = (w.parts[row] + more) % w.whole
    for i in range(m.first_column[row], m.first_column[row + 1]):
        column = m.columns[i]
        old = index(w.remainder[column])
        new = old + more - w.whole * (old + more >= w.whole)
        w.remainder[column], shift = new, m.weight[column] if new > old else -m.weight[column]
        for needed in range(w.whole - max(old, new), w.whole - min(old, new)):
            for j in range(m.first_row[column], m.first_row[column + 1]):
                w.carrying[needed, m.rows[j]] += shift
    return change


@kernel
def walk(m: Incidence, w: Walk, starts: Ints, sets: Parts, scores: Floats) -> None:
    """From each pair of rows and their parts in `starts`, the most broken small cut that the walk meets."""
    height = len(w.parts)
    for start in range(len(starts)):
        left = _add_parts(m, w, index(starts[start, 0]), index(starts[start, 2]))
        left += _add_parts(m, w, index(starts[start, 1]), index(starts[start, 3]))
        own = index(starts[start, 2] * m.room[starts[start, 0]] + starts[start, 3] * m.room[starts[start, 1]])
        size, own, scores[start] = 2, own % w.whole, 1e9
        for row in range(height):
            w.barred_until[row] = TENURE if w.parts[row] else 0
        for turn in range(w.steps):
            choice, added, least = index(0), index(0), 1e9
            for more in range(1, w.whole):
                room, base = index(-1), 0.0
                for row in range(height):
                    if m.room[row] != room:
                        room = index(m.room[row])
                        base = more * room - w.pull * ((own + more * room) % w.whole)
                    change = base - w.whole * w.carrying[more, row]
                    if change - w.size_cost < least and w.barred_until[row] <= turn:
                        grows = index(w.parts[row] == 0) - index(w.parts[row] + more == w.whole)
                        if change + grows * w.size_cost < least and 2 <= size + grows <= w.largest:
                            choice, added, least = row, more, change + grows * w.size_cost
            if not added:
                continue
            size += index(w.parts[choice] == 0) - index(w.parts[choice] + added == w.whole)
            left += _add_parts(m, w, choice, added)
            own, w.barred_until[choice] = (own + added * m.room[choice]) % w.whole, turn + TENURE
            if left < own - 1e-6 and left - own + w.size_cost * size < scores[start] - 1e-9:
                scores[start] = left - own + w.size_cost * size
                for row in range(height):
                    sets[start, row] = w.parts[row]
        for row in range(height):
            if w.parts[row]:
                _add_parts(m, w, row, w.whole - w.parts[row])
