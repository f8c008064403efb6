"""CBC's branch-and-cut over a pool of routes."""

from collections.abc import Callable
from dataclasses import dataclass

import mip
import numpy as np

from solver.engine import cbc
from solver.engine.incumbent import Incumbent
from solver.engine.network import Flags
from solver.routes.relaxation.columns import Columns
from solver.routes.relaxation.cuts import cliques, coefficients, limits, subset_rows
from solver.routes.relaxation.master import Terms
from solver.routes.relaxation.master_cuts import Cuts

CUTS_PER_CALL = 30
CUT_DEPTH = 3
LEAST_UNITS = 10  # below this, CBC's absolute tolerances are more than a proof allows


class PoolCuts(cbc.CutGenerator):
    """The cut callback. The model is right without it: its cuts only raise the bound."""

    def __init__(self, rows: Flags, incumbent: Incumbent) -> None:
        super().__init__()
        self._rows, self._incumbent = rows, incumbent

    def separate(self, model: mip.Model, depth: int, npass: int) -> None:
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
    chosen: Columns | None  # the best plan found under the cutoff, or a hair over it
    bound: float  # for plans made of the pool's routes, and no more than the cutoff


def solve_pool(
    pool: Columns,
    terms: Terms,
    cuts: Cuts,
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
    costs = np.concatenate([pool.cost, terms.leave_cost[leavable]])
    for cost in costs / terms.unit:
        model.add_var(obj=cost, var_type=mip.BINARY)
    for row in rows.T:
        cbc.add_row(model, np.flatnonzero(row), 1.0, "E", 1.0)
    for counted, most in zip(terms.counted[:, leavable], terms.most, strict=True):
        if counted.any():
            cbc.add_row(model, len(pool) + np.flatnonzero(counted), 1.0, "L", most)
    for entries, limit in zip(cuts.coefficients(pool), cuts.limit, strict=True):
        if entries.any():
            cbc.add_row(model, np.flatnonzero(entries), entries[entries > 0], "L", limit)

    cbc.set_cutoff(model, cutoff / terms.unit)
    model.preprocess = 0  # it would renumber the columns under the callback
    model.cuts = 0
    model.cuts_generator = PoolCuts(rows, incumbent)
    model.cut_passes = 6
    cbc.switch_off_strong_branching(model)
    # The default strategy restarts on a renumbered model, and reports nothing from then on.
    cbc.set_parameters(
        model, strategy="easy", heuristicsOnOff="off", clqstr="off", cgraph="off", increment=1e-6
    )

    bound = -np.inf

    def trusted(figure: float) -> float:
        figure = min(figure, cutoff)
        return figure if figure >= LEAST_UNITS * terms.unit else -np.inf

    def follow(progress: cbc.Progress) -> bool:
        nonlocal bound
        if progress.bound is not None and not incumbent.over:
            best = np.inf if progress.incumbent is None else progress.incumbent
            bound = max(bound, trusted(min(progress.bound, best) * terms.unit))
            on_bound(bound)
        return incumbent.over

    status = cbc.optimize(model, incumbent.seconds_left, follow, nodes)
    if status == mip.OptimizationStatus.INFEASIBLE:
        return PoolOutcome(None, trusted(cutoff))
    if status not in (mip.OptimizationStatus.OPTIMAL, mip.OptimizationStatus.FEASIBLE):
        return PoolOutcome(None, bound)
    taken = np.array([column.x > 0.5 for column in model.vars])
    if (taken @ rows.astype(np.int32) != 1).any():
        return PoolOutcome(None, -np.inf)
    if status == mip.OptimizationStatus.OPTIMAL:
        bound = trusted(float(costs[taken].sum()))
    return PoolOutcome(pool[taken[: len(pool)]], bound)
