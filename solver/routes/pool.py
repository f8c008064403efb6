"""CBC's branch-and-cut over a pool of routes."""

import threading
from collections.abc import Callable
from dataclasses import dataclass

import mip
import numpy as np

from solver.engine import cbc
from solver.engine.incumbent import Incumbent
from solver.engine.network import Flags
from solver.routes.columns import Columns
from solver.routes.cuts import cliques, coefficients, limits, subset_rows
from solver.routes.master import Terms

CUTS_PER_CALL = 30
CUT_DEPTH = 3
_ONE_AT_A_TIME = threading.Lock()  # CBC's driver keeps global state


class PoolCuts(mip.ConstrsGenerator):
    """The cut callback. The model is right without it: its cuts only raise the bound."""

    def __init__(self, rows: Flags, incumbent: Incumbent) -> None:
        self._rows, self._incumbent = rows, incumbent

    def generate_constrs(self, model: mip.Model, depth: int = 0, npass: int = 0) -> None:
        x = cbc.node_solution(model)
        # Should CBC call back from a smaller model of its own, the columns would not be ours.
        if len(x) != len(self._rows) or depth > CUT_DEPTH:
            return
        subsets = subset_rows(self._rows, x, CUTS_PER_CALL)
        for entries, limit in zip(coefficients(subsets, self._rows), limits(subsets), strict=True):
            columns = np.flatnonzero(entries)
            cbc.add_cut(model, columns, entries[columns], "L", limit)
        clashes = cliques(self._rows, x, CUTS_PER_CALL // 3)
        for columns in clashes:
            cbc.add_cut(model, columns, 1.0, "L", 1.0)
        self._incumbent.count_cuts({"subset-row": len(subsets), "clique": len(clashes)})


@dataclass(frozen=True)
class PoolOutcome:
    chosen: Columns | None  # the best plan found under the cutoff
    bound: float  # for plans made of the pool's routes, and no more than the cutoff


def solve_pool(
    pool: Columns,
    terms: Terms,
    cuts: Flags,
    cutoff: float,
    nodes: int,
    incumbent: Incumbent,
    on_bound: Callable[[float], None],
) -> PoolOutcome:
    """Set partitioning, starting from the master's `cuts`."""
    leavable = np.flatnonzero(terms.may_leave)
    rows = np.concatenate([pool.rows, np.eye(pool.rows.shape[1], dtype=np.bool_)[leavable]])
    if not rows.any(axis=0).all():
        return PoolOutcome(None, cutoff)

    model = cbc.new_model(incumbent.options.seed)
    for cost in np.concatenate([pool.cost, terms.leave_cost[leavable]]) / terms.unit:
        model.add_var(obj=cost, var_type=mip.BINARY)
    for row in rows.T:
        cbc.add_row(model, np.flatnonzero(row), 1.0, "E", 1.0)
    if terms.counted[leavable].any():
        cbc.add_row(model, len(pool) + np.flatnonzero(terms.counted[leavable]), 1.0, "L", terms.shortfall)
    for entries, limit in zip(coefficients(cuts, pool.rows), limits(cuts), strict=True):
        if entries.any():
            cbc.add_row(model, np.flatnonzero(entries), entries[entries > 0], "L", limit)

    model.cutoff = cutoff / terms.unit
    model.preprocess = 0  # it would renumber the columns under the callback
    model.cuts = 0
    model.cuts_generator = PoolCuts(rows, incumbent)
    model.cut_passes = 6
    # The default strategy restarts on a renumbered model, and reports nothing from then on.
    cbc.set_parameters(
        model, strategy="easy", heuristicsOnOff="off", clqstr="off", cgraph="off", increment=1e-6
    )

    bound = -np.inf

    def follow(progress: cbc.Progress) -> bool:
        nonlocal bound
        if progress.bound is not None and not incumbent.over:
            best = np.inf if progress.incumbent is None else progress.incumbent
            bound = max(bound, min(min(progress.bound, best) * terms.unit, cutoff))
            on_bound(bound)
        return incumbent.over

    with _ONE_AT_A_TIME:
        status = cbc.optimize(model, incumbent.seconds_left, follow, nodes)
    if incumbent.over:
        # An LP that the clock cut short can pass for an infeasible one.
        status = mip.OptimizationStatus.FEASIBLE if model.num_solutions else mip.OptimizationStatus.OTHER
    if status == mip.OptimizationStatus.INFEASIBLE:
        return PoolOutcome(None, cutoff)
    if status not in (mip.OptimizationStatus.OPTIMAL, mip.OptimizationStatus.FEASIBLE):
        return PoolOutcome(None, bound)
    chosen = pool[np.array([model.vars[index].x > 0.5 for index in range(len(pool))])]
    if status == mip.OptimizationStatus.OPTIMAL:
        bound = min(model.objective_value * terms.unit, cutoff)
    return PoolOutcome(chosen, bound)
