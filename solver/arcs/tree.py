"""The search tree: the model in Python-MIP, with the cut callback."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import mip
import numpy as np

from solver.arcs.cuts.separation import Cut, cut_rows, separate
from solver.arcs.model import Goal, constraints, objective
from solver.arcs.variables import Rows, Variables
from solver.engine import cbc
from solver.engine.network import Floats
from solver.options import ArcOptions

MARGIN = 1e-8  # a plan must beat the cutoff by this share


@dataclass(frozen=True, eq=False)
class Outcome:
    finished: bool  # the model has nothing cheaper than `solution`, or than the cutoff if there is none
    solution: Floats | None


class CutCallback(cbc.CutGenerator):
    """Separates at the first nodes of the tree."""

    def __init__(self, v: Variables, options: ArcOptions, on_cuts: Callable[[dict[str, int]], None]) -> None:
        super().__init__()
        self._variables, self._options, self._on_cuts = v, options, on_cuts
        self.nodes = 0
        self._last_call = (-1, 0)

    def separate(self, model: mip.Model, depth: int, npass: int) -> None:
        last_depth, last_pass = self._last_call
        self.nodes += depth != last_depth or (depth > 0 and npass <= last_pass)
        self._last_call = (depth, npass)
        v = self._variables
        # A smaller model that CBC makes for itself has other columns.
        if self.nodes > self._options.cut_nodes or model.num_cols != v.count:
            return
        found = separate(v.fleet, v.flows(cbc.node_solution(model)), self._options)
        _write(cbc.add_cut, model, cut_rows(v, [cut for family in found.values() for cut in family]))
        self._on_cuts({name: len(family) for name, family in found.items()})


class Tree:
    def __init__(
        self, v: Variables, goal: Goal, cuts: Sequence[Cut], options: ArcOptions, seed: int = 0
    ) -> None:
        self._variables, self._goal, self._options = v, goal, options
        model = self.model = cbc.new_model(seed)
        for column, (cost, upper) in enumerate(zip(objective(v, goal), v.upper, strict=True)):
            model.add_var(ub=upper, obj=cost, var_type=mip.INTEGER if column < v.binaries else mip.CONTINUOUS)
        for rows in (*constraints(v, goal), cut_rows(v, cuts)):
            _write(cbc.add_row, model, rows)
        cbc.set_cutoff(model, goal.cutoff * (1 - MARGIN) / goal.cost_unit)
        model.preprocess = 0  # it would renumber the columns under the callback
        # No big M is above 2, so an arc that passes for whole keeps its rows within the simplex's tolerance.
        # Otherwise CBC would round such a solution, find it infeasible and drop its node unexplored.
        model.integer_tol, model.infeas_tol = 1e-8, 1e-7
        # CBC's own cuts and heuristics cost more time here than they save. Its default strategy restarts
        # on a smaller model, and reports nothing from then on.
        cbc.set_parameters(model, strategy="easy", cuts="off", heuristicsOnOff="off", pertValue=50)
        if not options.strong_branching:
            cbc.switch_off_strong_branching(model)

    def search(
        self,
        seconds: float,
        on_progress: Callable[[cbc.Progress], bool],
        on_cuts: Callable[[dict[str, int]], None],
        nodes: int = 2**31 - 1,
    ) -> Outcome:
        """`on_progress` gets costs in the case's own unit, and returns True to stop."""
        callback = CutCallback(self._variables, self._options, on_cuts)
        if self._options.families:
            self.model.cuts_generator = callback
        unit = self._goal.cost_unit

        def relay(progress: cbc.Progress) -> bool:
            incumbent, bound = (
                None if cost is None else cost * unit for cost in (progress.incumbent, progress.bound)
            )
            return on_progress(cbc.Progress(incumbent, bound, progress.nodes))

        status = cbc.optimize(self.model, seconds, relay, nodes)
        states = mip.OptimizationStatus
        solved = status in (states.OPTIMAL, states.FEASIBLE)
        solution = np.array([column.x for column in self.model.vars], np.float64) if solved else None
        return Outcome(status in (states.OPTIMAL, states.INFEASIBLE), solution)


def _write(add: Callable[..., None], model: mip.Model, rows: Rows) -> None:
    matrix = rows.matrix
    for first, last, least in zip(matrix.indptr[:-1], matrix.indptr[1:], rows.least, strict=True):
        if last > first:
            add(model, matrix.indices[first:last], matrix.data[first:last], "E" if rows.equal else "G", least)
