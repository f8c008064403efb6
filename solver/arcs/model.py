"""The arc model: one function for each group of constraints. It is right without any cut."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solver.arcs.states import Indices
from solver.arcs.variables import LEEWAY, Rows, Variables
from solver.engine.network import Floats

INSTANT = 1e-3  # a share of the horizon too short for the time rows to order two stops safely


@dataclass(frozen=True)
class Goal:
    """The plans sought: at most `left_out` mandatory cargoes left out, and cheaper than `cutoff`."""

    left_out: int
    cutoff: float

    @property
    def cost_unit(self) -> float:
        """Costs are scaled so that the solver's absolute tolerances mean the same in any currency."""
        return self.cutoff / 1e4


def objective(v: Variables, goal: Goal) -> Floats:
    """(1), with (22): a platform change is a cost of its arc, so VC needs no column."""
    costs = np.zeros(v.count)
    costs[v.x] = v.per_arc([reach.legs.cost for reach in v.fleet])
    costs[v.u] = v.arrays.leave_cost
    return np.minimum(costs, 2 * goal.cutoff) / goal.cost_unit


def constraints(v: Variables, goal: Goal) -> list[Rows]:
    times, loads = _Times(v), _Loads(v)
    return [
        carry_once(v),
        leave_start(v),
        conserve_flow(v),
        pair_stops(v),
        limit_left_out(v, goal.left_out),
        *keep_windows(v, times),
        pass_time(v, times),
        load_before_discharge(v, times),
        *order_instant_stops(v, times),
        pass_load(v, loads),
        *limit_load(v, loads),
    ]


class _Span:
    """A time or a load at each stop, from what each arc allows at its two ends.

    A stop's column counts up from `low`, in units of the widest range; `width` is its own range.
    """

    def __init__(self, v: Variables, least_at_head: Floats, most_at_tail: Floats) -> None:
        size = 2 * v.cargoes + 2
        low, high = np.full(size, np.inf), np.full(size, -np.inf)
        np.minimum.at(low, v.head, least_at_head)
        np.maximum.at(high, v.tail, most_at_tail)
        low[-2:] = high[-2:] = np.inf
        low[np.isinf(low)] = high[np.isinf(high)] = 0.0
        high = np.maximum(high, low)
        self.unit = max(float((high - low).max()), 1.0) / (1 - LEEWAY)
        self.low, self.width = low / self.unit, (high - low) / self.unit + LEEWAY
        self.raised = least_at_head / self.unit - self.low[v.head]
        self.lowered = (high[v.tail] - most_at_tail) / self.unit


class _Times(_Span):
    def __init__(self, v: Variables) -> None:
        hours = v.per_arc([reach.legs.hours for reach in v.fleet])
        earliest = v.per_arc([reach.earliest for reach in v.fleet])
        # No ship that sails as early as it can is later than this, however long the windows are.
        horizon = earliest.max(initial=0.0) + 2 * v.cargoes * hours.max(initial=0.0)
        super().__init__(v, earliest, np.minimum(v.per_arc([reach.latest for reach in v.fleet]), horizon))
        self.leg = hours / self.unit
        shortest = np.array([reach.legs.shortest for reach in v.fleet])
        self.ride = np.minimum(shortest[v.carrier, v.cargo, v.cargo + v.cargoes], horizon) / self.unit
        self.loaded = ~v.arrays.on_board[v.cargo]


class _Loads(_Span):
    def __init__(self, v: Variables) -> None:
        least, most = (v.per_arc([reach.load[side] for reach in v.fleet]) for side in (0, 1))
        super().__init__(v, least + v.arrays.volume[v.head], most)


def carry_once(v: Variables) -> Rows:
    """(2), (3): one ship carries each cargo, unless it is left out."""
    return v.rows(np.ones(v.cargoes), (v.cargo, v.y, 1), (np.arange(v.cargoes), v.u, 1), equal=True)


def leave_start(v: Variables) -> Rows:
    """(4), (29): each ship leaves its start once. By (8) it then reaches its end once: (5), (30)."""
    return v.rows(np.ones(len(v.fleet)), (v.ship, v.x, v.tail == 2 * v.cargoes), equal=True)


def conserve_flow(v: Variables) -> Rows:
    """(8), (31): a ship leaves each stop that it enters."""
    row, count = _call_rows(v)
    return v.rows(np.zeros(count), (row[v.ship, v.head], v.x, 1), (row[v.ship, v.tail], v.x, -1), equal=True)


def pair_stops(v: Variables) -> Rows:
    """(15): a ship makes both stops of the cargoes that it carries, and no others."""
    row, count = _call_rows(v)
    calls = v.column.diagonal(axis1=1, axis2=2)
    return v.rows(
        np.zeros(count), (row[v.ship, v.tail], v.x, 1), (row.ravel(), calls.ravel(), -1), equal=True
    )


def limit_left_out(v: Variables, left_out: int) -> Rows:
    """Mandatory cargoes left out are counted, never priced, so that no penalty enters a bound."""
    return v.rows([-left_out], (0, v.u[v.arrays.mandatory], -1))


def keep_windows(v: Variables, times: _Times) -> Iterator[Rows]:
    """(9), (10): handling starts in the window, as tightened for the arcs that lead in and out."""
    return _between(v, v.time, times)


def pass_time(v: Variables, times: _Times) -> Rows:
    """(11) as (27): handling and sailing take their time."""
    return _passed_on(v, v.time, times.low, times.width, (v.tail, v.head, v.x), times.leg)


def load_before_discharge(v: Variables, times: _Times) -> Rows:
    """(12), lifted by the shortest time from the one stop to the other."""
    cargo = v.cargo[times.loaded]
    rides = (cargo, cargo + v.cargoes, v.y[times.loaded])
    return _passed_on(v, v.time, times.low, times.width, rides, times.ride[times.loaded])


def order_instant_stops(v: Variables, times: _Times) -> Iterator[Rows]:
    """Where no time passes, positions rule out a cycle and a discharge before its loading."""
    stops = 2 * v.cargoes
    arcs, rides = times.leg < INSTANT, times.loaded & (times.ride < INSTANT)
    for tail, head, switch in (
        (v.tail[arcs], v.head[arcs], v.x[arcs]),
        (v.cargo[rides], v.cargo[rides] + v.cargoes, v.y[rides]),
    ):
        step = np.full(len(switch), 1 / stops)
        yield _passed_on(v, v.position, np.zeros(stops), np.ones(stops), (tail, head, switch), step)


def pass_load(v: Variables, loads: _Loads) -> Rows:
    """(13) as (28): each stop changes the load by its volume."""
    change = v.arrays.volume[v.head] / loads.unit
    return _passed_on(v, v.load, loads.low, loads.width, (v.tail, v.head, v.x), change)


def limit_load(v: Variables, loads: _Loads) -> Iterator[Rows]:
    """(16) to (20): the load is within what capacity, CF and DP allow on the arcs that lead in and out."""
    return _between(v, v.load, loads)


def _call_rows(v: Variables) -> tuple[Indices, int]:
    """[ship, stop] a row for each stop that the ship can make, else -1."""
    possible = np.maximum(v.column.max(axis=1), v.column.max(axis=2)) >= 0
    possible[:, -2:] = False
    return np.where(possible, possible.cumsum().reshape(possible.shape) - 1, -1), int(possible.sum())


def _between(v: Variables, columns: Indices, span: _Span) -> Iterator[Rows]:
    stops = np.arange(len(columns))
    yield v.rows(np.zeros(len(stops)), (stops, columns, 1), (v.head, v.x, -_significant(span.raised)))
    yield v.rows(-span.width[stops], (stops, columns, -1), (v.tail, v.x, -_significant(span.lowered)))


def _passed_on(
    v: Variables,
    columns: Indices,
    low: Floats,
    width: Floats,
    links: tuple[Indices, Indices, Indices],
    gain: Floats,
) -> Rows:
    """Where a link (tail, head, binary) is on, the head's figure is at least the tail's plus the gain.

    One row serves all the ships, since at most one of them has the link on. Its big M is the tail's range.
    """
    stops = len(columns)
    inner = (links[0] < stops) & (links[1] < stops)
    tail, head, switch = (part[inner] for part in links)
    push = _significant(gain[inner] + low[tail] + width[tail] - low[head])
    needed = push > 0
    pairs, row = np.unique((tail * stops + head)[needed], return_inverse=True)
    tails, heads = np.divmod(pairs, stops)
    each = np.arange(len(pairs))
    return v.rows(
        -width[tails],
        (each, columns[heads], 1),
        (each, columns[tails], -1),
        (row, switch[needed], -push[needed]),
    )


def _significant(coefficients: Floats) -> Floats:
    """Tiny coefficients upset the simplex method, and dropping these only loosens a row."""
    return np.where(coefficients > 3 * LEEWAY, coefficients, 0.0)
