"""The model's linear relaxation, kept warm while cuts come and go."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from solver.arcs.cuts.separation import Cut, cut_rows
from solver.arcs.model import Goal, constraints, objective
from solver.arcs.variables import Rows, Variables
from solver.engine.cbc import LinearProgram
from solver.engine.network import Floats

PATIENCE = 2  # solves that a cut may stay slack


class Relaxation:
    def __init__(self, v: Variables, goal: Goal, cuts: Sequence[Cut] = ()) -> None:
        self.variables, self._unit = v, goal.cost_unit
        self.cuts: list[Cut] = []
        self.bound = 0.0
        self.solution: Floats = np.zeros(v.count)
        self.reduced_costs: Floats = np.zeros(v.count)
        self._costs = objective(v, goal)
        self._program = LinearProgram()
        self._program.add_columns(self._costs, np.zeros((v.count, 0)))
        self._program.upper[:] = v.upper
        self._matrix = sparse.csr_array((0, v.count))
        self._least, self._equal = np.zeros(0), np.zeros(0, np.bool_)
        self._idle = np.zeros(0, np.int64)  # [cut]
        for rows in constraints(v, goal):
            self._append(rows)
        self._model_rows = len(self._least)
        self.add(cuts)

    def add(self, cuts: Sequence[Cut]) -> None:
        self.cuts += cuts
        self._idle = np.append(self._idle, np.zeros(len(cuts), np.int64))
        self._append(cut_rows(self.variables, cuts))

    def solve(self, seconds: float) -> bool:
        """Whether the optimum was reached. If not, the figures are those of the last solve."""
        if not self._program.solve_within(seconds):
            return False
        self.solution = self._program.solution.copy()
        # Any prices of the right sign give a true bound, whatever the simplex's tolerances.
        prices = np.where(self._equal, self._program.duals, np.maximum(self._program.duals, 0.0))
        self.reduced_costs = (self._costs - prices @ self._matrix) * self._unit
        gains = np.minimum(self.reduced_costs, 0.0) @ self.variables.upper
        self.bound = float(prices @ self._least * self._unit + gains)
        self._drop_slack_cuts(prices[self._model_rows :] > 0)
        return True

    @property
    def binding_cuts(self) -> list[Cut]:
        return [cut for cut, idle in zip(self.cuts, self._idle, strict=True) if not idle]

    def _drop_slack_cuts(self, binding: np.ndarray) -> None:
        self._idle = np.where(binding, 0, self._idle + 1)
        basic = self._program.basis[self.variables.count + self._model_rows :] == 1
        kept = (self._idle <= PATIENCE) | ~basic
        rows = np.append(np.ones(self._model_rows, np.bool_), kept)
        self._program.delete_rows(np.flatnonzero(~rows))
        self._matrix, self._least, self._equal = self._matrix[rows], self._least[rows], self._equal[rows]
        self.cuts = [cut for cut, keep in zip(self.cuts, kept, strict=True) if keep]
        self._idle = self._idle[kept]

    def _append(self, rows: Rows) -> None:
        if len(rows.least):
            self._program.add_sparse_rows(rows.least, rows.least if rows.equal else np.inf, rows.matrix)
            self._matrix = sparse.vstack([self._matrix, rows.matrix], format="csr")
            self._least = np.append(self._least, rows.least)
            self._equal = np.append(self._equal, np.full(len(rows.least), rows.equal))
