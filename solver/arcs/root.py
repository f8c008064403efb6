"""The root node: rounds of cuts, and removal of the arcs that no cheaper plan can sail.

It runs outside CBC because each removal tightens the windows, the big Ms and the cuts that follow.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from solver.arcs.cuts.separation import Cut, separate
from solver.arcs.model import Goal
from solver.arcs.reach import Reach
from solver.arcs.relaxation import Relaxation
from solver.arcs.variables import Variables
from solver.engine.network import Network
from solver.options import ArcOptions


@dataclass(frozen=True)
class RootParameters:
    remove_arcs: bool = True
    rebuild_below: float = 0.8  # the share of steps left that is worth a cold start of the simplex
    stall_rounds: int = 5  # end once this many rounds together
    stall_share: float = 0.02  # close less than this share of the gap


class Root:
    def __init__(
        self,
        network: Network,
        fleet: Sequence[Reach],
        options: ArcOptions,
        parameters: RootParameters | None = None,
    ) -> None:
        self.fleet = fleet  # holds every plan of the goal, as do the cuts
        self.cuts: list[Cut] = []
        self.bound = 0.0
        self._network, self._options = network, options
        self._parameters = parameters or RootParameters()

    def rounds(self, goal: Goal, seconds_left: Callable[[], float]) -> Iterator[dict[str, int]]:
        """Yields the cuts added per family. A later call may lower the goal's cutoff, and no more."""
        p = self._parameters
        relaxation = self._relaxation(goal)
        bounds: list[float] = []
        while seconds_left() > 0 and relaxation.solve(seconds_left()):
            self.bound, self.cuts = max(self.bound, relaxation.bound), relaxation.binding_cuts
            yield {}
            if self.bound >= goal.cutoff:
                return
            v = relaxation.variables
            if p.remove_arcs:
                self.fleet = affordable(self.fleet, relaxation, goal)
            found = separate(v.fleet, v.flows(relaxation.solution), self._options)
            cuts = [cut for family in found.values() for cut in family]
            if _steps(self.fleet) < p.rebuild_below * _steps(v.fleet):
                relaxation = self._relaxation(goal)
            elif not cuts or self._stalled(bounds, goal):
                return
            bounds.append(self.bound)
            relaxation.add(cuts)
            self.cuts = relaxation.binding_cuts
            yield {name: len(family) for name, family in found.items()}

    def _relaxation(self, goal: Goal) -> Relaxation:
        return Relaxation(Variables(self._network, self.fleet), goal, self.cuts)

    def _stalled(self, bounds: list[float], goal: Goal) -> bool:
        p = self._parameters
        if len(bounds) < p.stall_rounds:
            return False
        # A cutoff that is far off says little of the gap.
        gap = min(goal.cutoff - self.bound, self.bound / 10)
        return self.bound - bounds[-p.stall_rounds] <= p.stall_share * gap


def affordable(fleet: Sequence[Reach], relaxation: Relaxation, goal: Goal) -> list[Reach]:
    """A plan costs at least the bound plus the reduced costs along any one of its routes."""
    v = relaxation.variables
    prices = v.flows(np.maximum(relaxation.reduced_costs, 0.0))
    discharges = np.arange(v.cargoes, 2 * v.cargoes)
    prices[:, discharges] += prices[:, discharges, discharges, None]
    budget = goal.cutoff * (1 + 1e-9) - relaxation.bound
    return [Reach(reach.states.within(table, budget)) for reach, table in zip(fleet, prices, strict=True)]


def _steps(fleet: Sequence[Reach]) -> int:
    return sum(len(reach.states.tail) for reach in fleet)
