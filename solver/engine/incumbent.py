"""The best plan and the bound so far. Algorithms offer both here, and ask when to stop."""

import threading
import time
from collections.abc import Callable, Mapping

from solver.case import Case
from solver.check import check
from solver.engine.network import Network, Routes
from solver.events import (
    BoundRaised,
    CutsAdded,
    Event,
    Notice,
    Phase,
    PhaseStarted,
    PlanFound,
    ShortfallProven,
)
from solver.options import Options
from solver.result import Result

ROUNDING = 1e-9  # relative differences below this are noise


class Incumbent:
    """Safe to call from several threads."""

    def __init__(
        self,
        case: Case,
        network: Network,
        options: Options,
        on_event: Callable[[Event], None] | None = None,
        began: float | None = None,
    ) -> None:
        self.case, self.network, self.options = case, network, options
        self.result = Result(options)
        self.best_routes: Routes = []
        self.stop_gap = options.gap
        self._on_event = on_event
        self._began = time.monotonic() if began is None else began
        self._bound: float | None = None  # for plans that leave out `result.shortfall`
        self._ended = False
        self._lock = threading.RLock()

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    @property
    def seconds_left(self) -> float:
        return self.options.time_limit - self.seconds

    @property
    def over(self) -> bool:
        gap = self.result.gap
        return self._ended or self.seconds_left <= 0 or (gap is not None and gap <= self.stop_gap)

    def end(self) -> None:
        self._ended = True

    def cutoff(self, left_out: int) -> float:
        """What a plan that leaves out this many mandatory cargoes must cost less than, to be the best."""
        result = self.result
        if result.cost is None or result.left_out > left_out:
            return self.network.cost_ceiling
        return result.cost

    def offer(self, routes: Routes) -> bool:
        """Keep the plan if it is the best so far. False if it breaks a rule."""
        plan = self.network.plan(routes)
        verdict = check(self.case, plan)
        if not verdict.valid:
            return False
        cost, left_out = verdict.cost.total, len(verdict.mandatory_left_out)
        with self._lock:
            best = self.result
            if best.cost is None or (left_out, cost * (1 + ROUNDING)) < (best.left_out, best.cost):
                self._refute(left_out, cost)
                self.best_routes = [[int(stop) for stop in route] for route in routes]
                self._emit(PlanFound(self.seconds, plan, cost, left_out))
                self._show_bound()
        return True

    def prove_shortfall(self, left_out: int) -> None:
        """Every plan leaves out at least this many mandatory cargoes."""
        with self._lock:
            if left_out > self.result.shortfall:
                if self.result.plan is not None and self.result.left_out < left_out:
                    raise AssertionError("a known plan carries more than was proven possible")
                self._bound = None
                self._emit(ShortfallProven(self.seconds, left_out))

    def raise_bound(self, bound: float) -> None:
        """No plan that leaves out only the proven shortfall costs less than this, or than the best plan."""
        with self._lock:
            bound = float(min(bound, self.cutoff(self.result.shortfall)))
            if self._bound is None or bound > self._bound:
                self._bound = bound
                self._show_bound()

    def enter(self, phase: Phase) -> None:
        if phase is not self.result.phase:
            self._emit(PhaseStarted(self.seconds, phase))

    def count_cuts(self, counts: Mapping[str, int]) -> None:
        if any(counts.values()):
            self._emit(CutsAdded(self.seconds, dict(counts)))

    def notify(self, text: str) -> None:
        self._emit(Notice(self.seconds, text))

    def _refute(self, left_out: int, cost: float) -> None:
        """A plan that beats a bound means a fault in the solver, which must never pass for a proof."""
        shortfall = self.result.shortfall
        below_bound = self._bound is not None and cost < self._bound * (1 - 1e-6) - 1e-6
        if left_out < shortfall or (left_out == shortfall and below_bound):
            raise AssertionError(f"a plan of cost {cost} beats the bound {self._bound}")

    def _show_bound(self) -> None:
        # While the best plan leaves out more than it must, the bound says nothing of its cost.
        result = self.result
        if self._bound is None or result.cost is None or result.left_out != result.shortfall:
            return
        bound = result.cost if self._bound >= result.cost * (1 - ROUNDING) else max(0.0, self._bound)
        if result.bound is None or bound > result.bound:
            self._emit(BoundRaised(self.seconds, bound))

    def _emit(self, event: Event) -> None:
        with self._lock:
            self.result = self.result.after(event)
            if self._on_event:
                self._on_event(event)
