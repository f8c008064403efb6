"""A tabu search for violated subset-row cuts.

Every row is covered exactly once, so an odd set of rows exceeds its limit by half of: one, less the weight
of the columns that meet it an odd number of times. The search toggles rows to make that weight small.
"""

from typing import NamedTuple

from solver.engine.jit import kernel, step
from solver.engine.network import Flags, Floats, Ints

SIZE_COST = 0.03  # of weight for each row: larger sets cost pricing more
STEPS = 24
TENURE = 4


class Incidence(NamedTuple):
    """The fractional columns, by row and by column."""

    weight: Floats  # [column]
    first_column: Ints  # [row + 1]
    columns: Ints
    first_row: Ints  # [column + 1]
    rows: Ints


class Walk(NamedTuple):
    member: Flags  # [row]
    odd: Flags  # [column]
    change: Floats  # [row] in the odd weight, if the row were toggled
    barred_until: Ints  # [row]


@step
def _toggle(m: Incidence, w: Walk, row: int) -> float:
    before = w.change[row]
    w.member[row] = not w.member[row]
    for i in range(m.first_column[row], m.first_column[row + 1]):
        column = m.columns[i]
        w.odd[column] = not w.odd[column]
        shift = -2 * m.weight[column] if w.odd[column] else 2 * m.weight[column]
        for j in range(m.first_row[column], m.first_row[column + 1]):
            w.change[m.rows[j]] += shift
    return before


@kernel
def walk(m: Incidence, w: Walk, starts: Ints, largest: int, sets: Flags, scores: Floats) -> None:
    """From each pair of rows in `starts`, the odd set of least weight and size that the walk meets."""
    height = len(w.member)
    for start in range(len(starts)):
        weight = _toggle(m, w, starts[start, 0]) + _toggle(m, w, starts[start, 1])
        size, scores[start] = 2, 1e9
        for row in range(height):
            w.barred_until[row] = TENURE if w.member[row] else 0
        for turn in range(STEPS):
            choice, least = starts[start, 0], 1e9
            for row in range(height):
                if w.barred_until[row] <= turn and (size > 2 if w.member[row] else size < largest):
                    change = w.change[row] + (-SIZE_COST if w.member[row] else SIZE_COST)
                    if change < least:
                        choice, least = row, change
            if least == 1e9:
                continue
            size += -1 if w.member[choice] else 1
            weight += _toggle(m, w, choice)
            w.barred_until[choice] = turn + TENURE
            if size % 2 and weight < 1 and weight + SIZE_COST * size < scores[start] - 1e-9:
                scores[start] = weight + SIZE_COST * size
                for row in range(height):
                    sets[start, row] = w.member[row]
        for row in range(height):
            if w.member[row]:
                _toggle(m, w, row)
