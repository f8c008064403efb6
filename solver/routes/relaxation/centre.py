"""The middle of a linear program's nearly best solutions.

The simplex shows one corner of many that cost the same, and so cannot tell what the others would get round.
Nothing here is exact, and no bound rests on it.
"""

import numpy as np

from solver.engine.cbc import LinearProgram
from solver.engine.network import Flags, Floats, Indices
from solver.routes.relaxation.barrier import Point, Program, fill_normal, fill_spreads, newton_step

MOST_STEPS = 12
FULL_STEP = 0.7
OFF_CENTRE = 0.3
LEAN = 30  # how much further the start moves the reduced costs from the corner than the solution
FIRMING = 1e-9  # of the normal matrix's diagonal, as rows may be all but alike


class Centre:
    def __init__(self, lp: LinearProgram, gap: float) -> None:
        """Of the solutions within about `gap` of the best. `lp` must be solved."""
        self._open = lp.upper > 0
        self._program, x, reduced = _with_slacks(lp, self._open)
        aim = gap / len(x)
        scale = LEAN * np.sqrt(aim)
        lead = x * scale - reduced / scale
        far = (np.sqrt(lead**2 + 4 * aim) + abs(lead)) / 2
        x = np.where(lead > 0, far, aim / far) / scale
        self._at = at = Point(x, aim / x, lp.duals.copy())
        way = Point(*map(np.zeros_like, at))
        for _ in range(MOST_STEPS):
            taken = newton_step(self._program, at, way, *self._factors(), aim)
            if taken > FULL_STEP and abs(at.x * at.reduced / aim - 1).max() < OFF_CENTRE:
                break

    @property
    def solution(self) -> Floats:
        x = np.zeros(len(self._open))
        x[self._open] = self._at.x[: np.count_nonzero(self._open)]
        return x

    def spreads(self, sets: Indices, columns: Indices, count: int) -> Floats:
        """For each of `count` sets of columns, how easily their sum moves. A pair puts a column in a set."""
        sets, columns = sets[self._open[columns]], (self._open.cumsum() - 1)[columns[self._open[columns]]]
        order = np.argsort(sets, kind="stable")
        first = np.searchsorted(sets[order], np.arange(count + 1)).astype(np.int32)
        sums, spreads = np.empty(len(self._at.duals)), np.empty(count)
        members = columns[order].astype(np.int32)
        fill_spreads(self._program, self._at, self._factors()[1], first, members, sums, spreads)
        return np.maximum(spreads, 0.0)

    def _factors(self) -> tuple[Floats, Floats]:
        normal = np.zeros((len(self._at.duals),) * 2)
        fill_normal(self._program, self._at, normal)
        normal[np.diag_indices_from(normal)] *= 1 + FIRMING
        lower = np.asarray(np.linalg.cholesky(normal), np.float64)
        return lower, np.ascontiguousarray(lower.T)


def load_kernels() -> None:
    lp, none = LinearProgram(), np.zeros(0, np.intp)
    lp.add_rows(1.0, 1.0, np.zeros((1, 0)))
    lp.add_columns(1.0, np.ones((2, 1)))
    lp.solve()
    Centre(lp, 1.0).spreads(none, none, 0)


def _with_slacks(lp: LinearProgram, which: Flags) -> tuple[Program, Floats, Floats]:
    """These columns and one for each inequality, with their values and reduced costs."""
    first, row, entry = lp.entries(which)
    lower, upper = lp.row_limits
    loose = np.flatnonzero(lower < upper)
    program = Program(
        np.append(first, first[-1] + 1 + np.arange(len(loose))).astype(np.int32),
        np.append(row, loose).astype(np.int32),
        np.append(entry, np.ones(len(loose))),
        np.append(lp.costs[which], np.zeros(len(loose))),
        upper.copy(),
    )
    x = np.append(lp.solution[which], (upper - lp.row_values)[loose])
    return program, np.maximum(x, 0.0), np.maximum(np.append(lp.reduced_costs[which], -lp.duals[loose]), 0.0)
