"""Loadings at one berthing cost the same in any order, and so do discharges. One order is enough."""

import numpy as np

from solver.arcs.reach import Reach
from solver.engine.network import Arrays, Flags


def one_order_per_berthing(a: Arrays, ship: int, reach: Reach) -> Reach:
    """For each valid route, one is left that carries the same cargoes at the same cost."""
    return Reach(reach.states.tightened(~_needless(a, ship).ravel()[reach.states.arc]))


def _needless(a: Arrays, ship: int) -> Flags:
    """[tail, head] arcs whose two stops can always trade places.

    If the head opens no later and must be finished no later, making it first breaks no window and ends no
    later. Each trade moves a route towards one fixed order, so the trades come to an end.
    """
    n, stops = len(a.on_board), np.arange(len(a.place))
    opens, due = a.opens[ship], a.closes[ship] + a.handling_hours[ship]
    rank = np.argsort(np.lexsort((due, opens)))
    free = (stops < 2 * n) & ~np.isin(stops, a.frozen[ship]) & (a.leg_hours[ship, a.place, a.place] == 0)
    free &= ~np.isin(a.place, a.closures["place"])  # a closure may leave room for one order only
    alike = (a.place[:, None] == a.place) & (stops[:, None] // n == stops // n) & free[:, None] & free
    return alike & (rank < rank[:, None]) & (due <= due[:, None])
