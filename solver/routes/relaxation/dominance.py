"""Thins a list of timed routes to those that a cheapest plan may need."""

import numpy as np

from solver.routes.relaxation.columns import Columns
from solver.routes.relaxation.master_cuts import Cuts


def undominated(columns: Columns, cuts: Cuts) -> Columns:
    """Drops a route if another of its ship and cargoes is no dearer, and counts no more in any cut."""
    counts, sets = cuts.coefficients(columns).T, np.packbits(columns.rows, axis=1)
    _, group = np.unique(sets.view(f"V{sets.shape[1]}").ravel(), return_inverse=True)
    waiting = np.lexsort((counts.sum(axis=1), columns.cost, group))
    kept = np.zeros(len(columns), np.bool_)
    while len(waiting):
        first = np.diff(group[waiting], prepend=-1) > 0
        kept[waiting[first]] = True
        leader = waiting[first][first.cumsum() - 1]
        waiting = waiting[(counts[waiting] < counts[leader]).any(axis=1)]
    return columns[kept]
