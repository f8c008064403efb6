"""One round of separation: the most violated cuts of each chosen family."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.arcs.cuts import capacity, fork, infeasible_path, order, precedence, reachability, subtour
from solver.arcs.cuts.family import VIOLATION, Family, Flow
from solver.arcs.reach import Reach
from solver.arcs.states import Indices
from solver.arcs.variables import Rows, Variables
from solver.engine.network import Floats
from solver.options import ArcOptions

FAMILIES: dict[str, Family] = {
    "infeasible-path": infeasible_path.separate,
    "precedence": precedence.separate,
    "capacity": capacity.separate,
    "subtour": subtour.separate,
    "generalized-order": order.separate,
    "reachability": reachability.separate,
    "fork": fork.separate,
}


@dataclass(frozen=True, eq=False)
class Cut:
    """weights · flows >= least. It names flows and not columns, so it outlives the removal of arcs."""

    flows: Indices  # places in the flattened [ship, tail, head] table
    weights: Floats
    least: float = 0.0


def separate(fleet: Sequence[Reach], flows: Floats, options: ArcOptions) -> dict[str, list[Cut]]:
    ships = [
        Flow(reach, np.where(table > 1e-9, table, 0.0)) for reach, table in zip(fleet, flows, strict=True)
    ]
    seen: set[bytes] = set()
    chosen = {}
    for name in options.families:
        found = []
        for ship, flow in enumerate(ships):
            for table in FAMILIES[name](flow) if len(flow.stops) else ():
                violation = -np.vdot(table, flow.table)
                cut = _cut(ship, flow.reach, table)
                key = cut.flows.tobytes() + cut.weights.tobytes()
                if violation > VIOLATION and key not in seen:
                    seen.add(key)
                    found.append((violation, cut))
        found.sort(key=lambda entry: -entry[0])
        chosen[name] = [cut for _, cut in found[: options.cuts_per_family]]
    return chosen


def cut_rows(v: Variables, cuts: Sequence[Cut]) -> Rows:
    row = np.repeat(np.arange(len(cuts)), [len(cut.flows) for cut in cuts])
    flows = np.concatenate([np.zeros(0, np.int64), *(cut.flows for cut in cuts)])
    weights = np.concatenate([np.zeros(0), *(cut.weights for cut in cuts)])
    rows = v.rows([cut.least for cut in cuts], (row, v.column.ravel()[flows], weights))
    rows.matrix.data[np.abs(rows.matrix.data) < 1e-12] = 0.0
    rows.matrix.eliminate_zeros()
    return rows


def _cut(ship: int, reach: Reach, table: Floats) -> Cut:
    """The same cut with fewer terms.

    A stop's arcs out, and its arcs in, add up to its call: their commonest weight can move onto the call.
    """
    table = table * reach.arcs + np.diag(table.diagonal())
    stops = np.arange(reach.size - 2)
    for view, arcs in ((table, reach.arcs), (table.T, reach.arcs.T)):
        for weight in (1.0, -1.0):
            lines, present = view[:-2], arcs[:-2]
            shift = weight * (((lines == weight) & present).sum(1) > ((lines == 0) & present).sum(1) + 1)
            lines -= shift[:, None] * present
            table[stops, stops] += shift
    places = np.flatnonzero(table)
    return Cut(places + ship * table.size, table.ravel()[places])
