"""The searches on one ship's graph under one set of duals."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from solver.engine.network import Flags, Floats
from solver.routes.parameters import RouteParameters
from solver.routes.pricing.desk import Desk
from solver.routes.pricing.graph import Graph
from solver.routes.pricing.labelling import EXACT, QUICK, Found, Prices, Stairs
from solver.routes.pricing.states import SLACK, Words
from solver.routes.pricing.unstored import Unstored
from solver.routes.relaxation.columns import Paths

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

    def for_ship(self, k: int) -> Prices:
        return self.forward._replace(initial=self.initial[k])


class Priced(NamedTuple):
    routes: tuple[Paths, Floats]
    least: float  # a lower bound on the reduced cost, without the ship's dual
    near: Flags | None  # [arc] of a stored graph


class Quest:
    """Its costs and limits leave out the ship's own dual."""

    def __init__(self, desk: Desk, quote: Quote, k: int, parameters: RouteParameters) -> None:
        self._desk, self._quote, self._prices, self._parameters = desk, quote, quote.for_ship(k), parameters

    def price_stored(self, graph: Graph, dual: float, nearness: float) -> Priced:
        desk, quote = self._desk, self._quote
        behind, found, routes = desk.search(graph.backward, quote.plain, EXACT, dual, desk.unbounded, 1)
        # With cuts the backward search only bounds the best route, which may cost up to the ship's dual.
        least = found.values[0] if routes and not (quote.has_cuts or graph.has_rules) else dual
        limit = least + nearness + 1e-9 * abs(least)  # rounding must not hide the best route
        _, found, routes = desk.search(
            graph.forward, self._prices, EXACT, limit, behind, self._parameters.routes_per_ship
        )
        best, near = found.values[0] if routes else limit, found.used
        # Wild duals bring a large part of the graph near.
        while np.count_nonzero(near) > CROWDED * self._parameters.core_arcs and limit - best > nearness / 20:
            limit = best + min(nearness, (limit - best) / 3)
            near = desk.search(graph.forward, self._prices, EXACT, limit, behind)[1].used
        return Priced(first_routes(found, routes), best, near)

    def price_unstored(self, ship: Unstored, dual: float, lanes: int, typical_cost: float) -> Priced:
        """The best part of what it grows joins the ship's core."""
        graph, found, routes = self._grow(ship, dual, 0.0, lanes)
        most = self._parameters.kept_arcs
        old, new = (
            self._best_part(ship.core, 2 * most, typical_cost),
            self._best_part(graph, most, typical_cost),
        )
        ship.core = old.joined(new)
        return Priced(first_routes(found, routes), found.values[0] if routes else dual, None)

    def narrowed(self, graph: Graph, limit: float) -> Graph:
        behind = self.bounds_from_sink(graph, limit)
        before, found, _ = self._desk.search(graph.forward, self._prices, EXACT, limit, behind)
        inner = (before.top >= 0) & (behind.top >= 0)
        opens = np.where(inner, before.soonest, graph.opens)
        closes = np.where(inner, np.minimum(graph.closes, SLACK - behind.soonest), graph.closes)
        return replace(graph, opens=opens, closes=closes).keeping(found.used)

    def grown_and_narrowed(self, ship: Unstored, least: float, limit: float) -> Graph:
        """`least` is no more than the best route's cost."""
        margin = limit - least + 1e-9 * (abs(limit) + abs(least))
        return self.narrowed(self._grow(ship, BOUNDS_ONLY, margin, 0)[0], limit)

    def bounds_from_sink(self, graph: Graph, limit: float) -> Stairs:
        desk, ahead = self._desk, self._desk.unbounded
        if self._quote.has_cuts:
            ahead, _, _ = desk.search(graph.forward, self._quote.plain, EXACT, BOUNDS_ONLY, ahead)
        return desk.search(graph.backward, self._quote.backward, EXACT, limit, ahead)[0]

    def _grow(self, ship: Unstored, limit: float, margin: float, lanes: int) -> tuple[Graph, Found, int]:
        # Skipping a stop can join two stays into one that pays more tolls, or break a succession.
        if not lanes and (ship.has_successions or self._quote.has_tolls):
            margin = np.inf
        return self._desk.grow(ship, self._prices, limit, margin, lanes, self._parameters.routes_per_ship)

    def _best_part(self, graph: Graph, most_arcs: int, typical_cost: float) -> Graph:
        """Roughly the arcs of the cheapest routes."""
        if len(graph.tail) <= most_arcs:
            return graph
        desk, width = self._desk, 2 * typical_cost
        behind, found, routes = desk.search(
            graph.backward, self._quote.plain, QUICK, np.inf, desk.unbounded, 1
        )
        least = found.values[0] if routes else 0.0
        while True:
            used = desk.search(graph.forward, self._quote.plain, QUICK, least + width, behind)[1].used
            if (excess := np.count_nonzero(used) / most_arcs) <= 1 or width < 1e-6 * typical_cost:
                return graph.keeping(used)
            width *= min(0.8, excess**-0.4)


def first_routes(found: Found, routes: int) -> tuple[Paths, Floats]:
    return found.paths[:routes], found.starts[:routes]
