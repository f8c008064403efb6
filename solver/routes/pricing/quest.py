"""The searches on some ships' graphs under one set of duals."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from solver.engine.network import Flags, Floats
from solver.routes.parameters import RouteParameters
from solver.routes.pricing.convoy import Convoy
from solver.routes.pricing.desk import Desk, OutOfLabels
from solver.routes.pricing.graph import Graph
from solver.routes.pricing.labelling import EXACT, LISTING, QUICK, TIMINGS, Found, Prices, Stairs
from solver.routes.pricing.states import SLACK, Words
from solver.routes.pricing.unstored import Unstored

CROWDED = 6  # times the arcs that a core should have
BOUNDS_ONLY = -1e300  # a limit that no route meets, but that cuts no unbounded search short


@dataclass(frozen=True)
class Quote:
    """Duals in the kernel's form."""

    plain: Prices  # without the subset rows: a relaxation, as they only add to the cost
    forward: Prices
    backward: Prices  # without the ships' rows and the slots, which the forward half counts
    initial: Words  # [ship, word]
    ships: Floats
    has_tolls: bool

    @property
    def has_cuts(self) -> bool:
        return len(self.forward.penalty) > 0


class Priced(NamedTuple):
    found: Found
    least: Floats  # [graph] a lower bound on the reduced cost, without the ship's dual
    near: Sequence[Flags | None]  # [graph, arc] of those that are stored


class Quest:
    """Its costs and limits are by graph, and leave out the ships' own duals."""

    def __init__(self, desk: Desk, quote: Quote, ships: list[int], parameters: RouteParameters) -> None:
        """`ships` has one for each graph."""
        self._desk, self._quote, self._parameters = desk, quote, parameters
        initial = quote.initial[ships]
        self._forward = quote.forward._replace(initial=initial)
        self._backward = quote.backward._replace(initial=np.zeros_like(initial))
        self._plain = quote.plain._replace(initial=initial[:, :0].copy())

    def price_quickly(self, convoy: Convoy, duals: Floats) -> Found:
        desk, most = self._desk, self._parameters.routes_per_ship
        return desk.search(convoy.forward, self._forward, QUICK, duals, desk.unbounded, most)[1]

    def price_stored(self, convoy: Convoy, duals: Floats, nearness: float) -> Priced:
        desk, p = self._desk, self._parameters
        behind, found = desk.search(convoy.backward, self._plain, EXACT, duals, desk.unbounded, 1)
        # With cuts the backward search only bounds the best route, which may cost up to the ship's dual.
        only_bounds = self._quote.has_cuts or convoy.graphs[0].has_rules
        least = duals if only_bounds else np.minimum(found.values[:, 0], duals)
        limits = least + nearness + 1e-9 * abs(least)  # rounding must not hide the best route
        _, found = desk.search(convoy.forward, self._forward, EXACT, limits, behind, p.routes_per_ship)
        best, near = np.minimum(found.values[:, 0], limits), found.used
        # Wild duals bring a large part of a graph near.
        while (
            crowded := (convoy.counts(near) > CROWDED * p.core_arcs) & (limits - best > nearness / 20)
        ).any():
            limits = np.where(crowded, best + np.minimum(nearness, (limits - best) / 3), -np.inf)
            nearer = desk.search(convoy.forward, self._forward, EXACT, limits, behind)[1].used
            near = np.where(convoy.by_arc(crowded), nearer, near)
        return Priced(found, best, convoy.arcs_of_each(near))

    def price_unstored(self, ship: Unstored, dual: float, lanes: int, typical_cost: float) -> Priced:
        """The best part of what it grows joins the ship's core."""
        graph, found = self._grow(ship, dual, 0.0, lanes)
        most = self._parameters.kept_arcs
        old, new = (
            self._best_part(ship.core, 2 * most, typical_cost),
            self._best_part(graph, most, typical_cost),
        )
        ship.core = old.joined(new)
        return Priced(found, np.minimum(found.values[:, 0], dual), [None])

    def narrowed(self, convoy: Convoy, limits: Floats) -> list[Graph]:
        behind = self.bounds_from_sink(convoy, limits)
        before, found = self._desk.search(convoy.forward, self._forward, EXACT, limits, behind)
        inner, whole = (before.top >= 0) & (behind.top >= 0), convoy.forward.joined
        opens = np.where(inner, before.soonest, whole.opens)
        closes = np.where(inner, np.minimum(whole.closes, SLACK - behind.soonest), whole.closes)
        parts = convoy.states_of_each(opens), convoy.states_of_each(closes), convoy.arcs_of_each(found.used)
        return [
            replace(graph, opens=opens, closes=closes).keeping(used)
            for graph, opens, closes, used in zip(convoy.graphs, *parts, strict=True)
        ]

    def grown_and_narrowed(self, ship: Unstored, least: float, limit: float) -> Graph:
        """`least` is no more than the best route's cost."""
        margin = limit - least + 1e-9 * (abs(limit) + abs(least))
        return self.narrowed(Convoy([self._grow(ship, BOUNDS_ONLY, margin, 0)[0]]), np.array([limit]))[0]

    def bounds_from_sink(self, convoy: Convoy, limits: Floats) -> Stairs:
        desk, ahead = self._desk, self._desk.unbounded
        if self._quote.has_cuts:
            ahead, _ = desk.search(
                convoy.forward, self._plain, EXACT, np.full_like(limits, BOUNDS_ONLY), ahead
            )
        return desk.search(convoy.backward, self._backward, EXACT, limits, ahead)[0]

    def listed(self, convoy: Convoy, limits: Floats, behind: Stairs) -> Found:
        """One more route than a pool may hold."""
        most = self._parameters.pool_routes
        return self._desk.search(
            convoy.forward, self._forward, LISTING, limits, behind, most + 1, 40 * most + 2000
        )[1]

    def timings(self, convoy: Convoy, limits: Floats) -> Found:
        """Raises if there are too many."""
        behind, most = self.bounds_from_sink(convoy, limits), self._parameters.pool_timings
        for rows in (most // 32, most // 6, most):  # a large table is slow to lay out
            _, found = self._desk.search(
                convoy.forward, self._forward, TIMINGS, limits, behind, rows + 1, 20 * most + 2000
            )
            if found.values[0, rows] == np.inf:
                return found
        raise OutOfLabels

    def _grow(self, ship: Unstored, limit: float, margin: float, lanes: int) -> tuple[Graph, Found]:
        # Skipping a stop can join two stays into one that pays more tolls, or break a succession.
        if not lanes and (ship.has_successions or self._quote.has_tolls):
            margin = np.inf
        return self._desk.grow(ship, self._forward, limit, margin, lanes, self._parameters.routes_per_ship)

    def _best_part(self, graph: Graph, most_arcs: int, typical_cost: float) -> Graph:
        """Roughly the arcs of the cheapest routes."""
        if len(graph.tail) <= most_arcs:
            return graph
        desk, width, alone = self._desk, 2 * typical_cost, Convoy([graph])
        behind, found = desk.search(alone.backward, self._plain, QUICK, np.array([np.inf]), desk.unbounded, 1)
        least = np.nan_to_num(found.values[:, 0], posinf=0.0)
        while True:
            used = desk.search(alone.forward, self._plain, QUICK, least + width, behind)[1].used
            if (excess := np.count_nonzero(used) / most_arcs) <= 1 or width < 1e-6 * typical_cost:
                return graph.keeping(used)
            width *= min(0.8, excess**-0.4)
