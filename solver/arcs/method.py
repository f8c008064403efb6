"""The methods `arcs` and `arcs-no-cuts`, from the first plan to the proof."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solver.arcs.cuts.separation import Cut
from solver.arcs.legs import keeps_closures, with_buffer_in_windows
from solver.arcs.model import Goal, objective
from solver.arcs.reach import Reach, ship_reach
from solver.arcs.root import Root
from solver.arcs.size import size_warning
from solver.arcs.symmetry import one_order_per_berthing
from solver.arcs.tree import MARGIN, Outcome, Tree
from solver.arcs.variables import Variables
from solver.engine.cbc import Progress
from solver.engine.incumbent import Incumbent
from solver.engine.network import Floats
from solver.events import Phase
from solver.options import Method
from solver.search.annealing import Search, solve_by_search

START_MOVES = 200  # of the heuristic, per cargo squared
START_SHARE = 0.25  # the most of the time limit that they may take
FALLBACK_SHARE, FALLBACK_SECONDS = 0.1, 10.0  # the most that is kept back for the heuristic when it goes last
HOLD_SECONDS = 1.0  # how long a plan may stay inside CBC, which gives it up only when it stops
NO_BERTHS = (
    "The arc model does not know berths, so it cannot prove a plan where they raise the cost. Its bound "
    "holds, and the plan respects them. The method auto solves such a case."
)


def solve_by_arcs(incumbent: Incumbent) -> None:
    network, options = incumbent.network, incumbent.options
    if warning := size_warning(len(network.cargoes), len(network.ships)):
        incumbent.notify(warning)
    elif options.arcs.heuristic_start:
        moves, seconds = START_MOVES * len(network.cargoes) ** 2, START_SHARE * options.time_limit
        search = Search(incumbent, options.seed)
        while search.moves < moves and incumbent.seconds < seconds and not incumbent.over:
            search.advance(1)
        _BranchAndCut(incumbent, 0.0).run()
    else:
        _BranchAndCut(incumbent, min(FALLBACK_SHARE * options.time_limit, FALLBACK_SECONDS)).run()
    if network.arrays.has_berths and not (warning or incumbent.result.proven):
        incumbent.notify(NO_BERTHS)
    if not incumbent.over:
        incumbent.enter(Phase.SEARCHING)
        solve_by_search(incumbent)


class _BranchAndCut:
    def __init__(self, incumbent: Incumbent, seconds_kept: float) -> None:
        self._incumbent, self._seconds_kept = incumbent, seconds_kept
        self._hold_seconds = HOLD_SECONDS
        self._network = with_buffer_in_windows(incumbent.network)
        self._options = incumbent.options.arcs
        if incumbent.options.method is Method.ARCS_NO_CUTS or self._options.cut_nodes < 1:
            self._options = replace(self._options, families=())

    def run(self) -> None:
        """Seek a plan with every mandatory cargo; if there is none, with one fewer; and so on."""
        incumbent, network = self._incumbent, self._network
        fleet = []
        for ship in range(len(network.ships)):
            if self._seconds_left() <= 0:
                return
            incumbent.enter(Phase.BOUNDING)
            reach = ship_reach(network, ship)
            if not reach.admits(incumbent.best_routes[ship]):
                raise AssertionError("preprocessing removed a valid route")
            fleet.append(one_order_per_berthing(network.arrays, ship, reach))
        carriable = np.isin(np.arange(len(network.cargoes)), Variables(network, fleet).cargo)
        incumbent.prove_shortfall(int((network.arrays.mandatory & ~carriable).sum()))
        while self._exhaust(fleet):
            if incumbent.result.left_out == incumbent.result.shortfall:
                incumbent.raise_bound(math.inf)
                incumbent.end()
                return
            incumbent.prove_shortfall(incumbent.result.shortfall + 1)

    def _exhaust(self, fleet: Sequence[Reach]) -> bool:
        """True once no better plan is left that leaves out only the proven shortfall."""
        incumbent = self._incumbent
        root = Root(self._network, fleet, self._options)
        refused: list[Cut] = []
        while (goal := self._goal()).cutoff > 0:
            incumbent.enter(Phase.BOUNDING)
            for counts in root.rounds(goal, self._seconds_left):
                incumbent.count_cuts(counts)
                incumbent.raise_bound(root.bound)
            v = Variables(self._network, root.fleet)
            if root.bound >= goal.cutoff or not all(reach.arcs.any() for reach in root.fleet):
                return True
            if self._seconds_left() <= 0:
                return False
            incumbent.enter(Phase.PROVING)
            outcome = self._search(
                Tree(v, goal, [*root.cuts, *refused], self._options, incumbent.options.seed)
            )
            if outcome.solution is None:
                return outcome.finished
            routes = v.routes(outcome.solution)
            valid = incumbent.offer(routes)
            if valid and outcome.finished and _settles(v, outcome.solution, goal, self._goal().cutoff):
                return True
            broken = [
                k
                for k, route in enumerate(routes)
                if not (valid or (v.fleet[k].admits(route) and keeps_closures(incumbent.network, k, route)))
            ]
            if not (valid or broken) and self._network.arrays.has_berths and outcome.finished:
                incumbent.raise_bound(_proven(v, outcome.solution, goal))
                return False
            if broken:
                refused += [_exclusion(v, outcome.solution, k) for k in broken]
            elif self._goal() == goal and (valid or not self._network.arrays.has_berths):
                refused.append(_exclusion(v, outcome.solution, None))
            elif not valid:
                self._hold_seconds *= 4  # so that CBC gets to its optimum, which is a bound
        return True

    def _search(self, tree: Tree) -> Outcome:
        incumbent, found_at = self._incumbent, math.inf

        def on_progress(progress: Progress) -> bool:
            nonlocal found_at
            if self._seconds_left() <= 0:
                return True
            if progress.incumbent is not None:
                found_at = min(found_at, incumbent.seconds)
            elif progress.bound is not None:
                incumbent.raise_bound(progress.bound)
            return incumbent.seconds >= found_at + self._hold_seconds

        return tree.search(self._seconds_left(), on_progress, incumbent.count_cuts)

    def _goal(self) -> Goal:
        shortfall = self._incumbent.result.shortfall
        return Goal(shortfall, self._incumbent.cutoff(shortfall))

    def _seconds_left(self) -> float:
        return 0.0 if self._incumbent.over else self._incumbent.seconds_left - self._seconds_kept


def _settles(v: Variables, optimum: Floats, goal: Goal, best_cost: float) -> bool:
    """Whether the model's optimum costs as much as the best plan, on a scale fine enough to tell."""
    cost = objective(v, goal) @ optimum.round() * goal.cost_unit
    return bool(cost >= best_cost * (1 - MARGIN) >= goal.cutoff / 100)


def _proven(v: Variables, optimum: Floats, goal: Goal) -> float:
    """The model's optimum as a bound, less what CBC's tolerances may hide."""
    return float(objective(v, goal) @ optimum.round() * goal.cost_unit - MARGIN * goal.cutoff)


def _exclusion(v: Variables, solution: Floats, ship: int | None) -> Cut:
    """Rule out a route that a closure breaks or only tolerances let in; with None, the whole solution."""
    sailed = (solution[v.x] > 0.5) & (ship is None or v.ship == ship)
    flows = np.ravel_multi_index((v.ship[sailed], v.tail[sailed], v.head[sailed]), v.column.shape)
    return Cut(flows, -np.ones(len(flows)), 1.0 - len(flows))
