"""The best plan and the bound so far. Algorithms offer both here, and ask when to stop."""

import threading
import time
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from solver.case import Case
from solver.check import check
from solver.engine.network import Floats, Network, Routes
from solver.engine.prices import price_steps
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
from solver.options import OPTIMAL_GAP, Options
from solver.plan import Plan
from solver.result import Result
from solver.timing import timed
from solver.verdict import Verdict

ROUNDING = 1e-9  # relative differences below this are noise


class Best(NamedTuple):
    routes: Routes
    starts: Floats  # [stop] where there are site rules
    never_prices: float  # the part of its cost that is steps of `PriceSteps`


class Incumbent:
    """Safe to call from several threads."""

    def __init__(
        self,
        case: Case,
        network: Network,
        options: Options,
        on_event: Callable[[Event], None] | None = None,
        began: float | None = None,
        compiled: bool = True,
    ) -> None:
        self.case, self.network, self.options = case, network, options
        self.compiled = compiled  # if not, the search runs its kernels as plain Python
        self.result = Result(options)
        self.best = Best([], np.zeros(0), 0.0)
        self.prices = price_steps(network)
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

    @property
    def best_routes(self) -> Routes:
        return self.best.routes

    @property
    def noise(self) -> float:
        """Differences in cost below this are rounding."""
        return ROUNDING * self._ordinary_cost + 1e-15 * (self.result.cost or 0.0)

    @property
    def typical_cost(self) -> float:
        """Of a cargo in the best plan, less any price that means "never". Tolerances scale with it."""
        result, carrying = self.result, self.prices.carrying
        cargoes = max(1, len(self.network.cargoes) - result.left_out)
        least = min(carrying, result.cost / cargoes) if result.cost and self.best.never_prices else 0.0
        return max(self._ordinary_cost / cargoes, least) or carrying

    @property
    def settled(self) -> bool:
        """The gap counts as closed, even against the cost without the prices that mean "never"."""
        result = self.result
        if result.cost is None or result.bound is None:
            return False
        return result.cost - result.bound <= OPTIMAL_GAP * self._ordinary_cost

    @property
    def _ordinary_cost(self) -> float:
        return max(0.0, (self.result.cost or 0.0) - self.best.never_prices)

    def offer(self, routes: Routes, starts: Floats | None = None) -> bool:
        """Keep the plan if it is the best so far. False if it breaks a rule, or cannot be timed.

        `starts`, by stop, suggests a timing round the berths.
        """
        return self.offer_plan(self.network.plan(routes, starts), routes)

    def offer_plan(self, plan: Plan, routes: Routes | None = None) -> bool:
        case, network = self.case, self.network
        if case.limits_berths or case.downtimes:
            if (berthed := timed(case, plan)) is None:
                return False
            plan = berthed
        verdict = check(case, plan)
        sailed = network.routes(plan)
        # Timing may move a stop across a downtime, and that is another plan than the one offered.
        if not verdict.valid or (routes is not None and sailed != [list(route) for route in routes]):
            return False
        cost, left_out = verdict.cost.total, len(verdict.mandatory_left_out)
        with self._lock:
            best = self.result
            if best.cost is None or (left_out, cost + self.noise) < (best.left_out, best.cost):
                self._refute(left_out, cost)
                never_prices = self.prices.paid(np.isin(network.cargoes, verdict.left_out))
                self.best = Best(sailed, self._starts(verdict), never_prices)
                self._emit(PlanFound(self.seconds, plan, cost, left_out))
                self._show_bound()
        return True

    def _starts(self, verdict: Verdict) -> Floats:
        network = self.network
        starts = np.zeros(len(network.arrays.place))
        for voyage in verdict.voyages if network.arrays.has_site_rules else ():
            for call in voyage.calls:
                starts[network.stop_numbers[call.stop]] = network.hours(call.start)
        return starts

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
        below_bound = self._bound is not None and cost < self._bound * (1 - OPTIMAL_GAP)
        if left_out < shortfall or (left_out == shortfall and below_bound):
            raise AssertionError(f"a plan of cost {cost} beats the bound {self._bound}")

    def _show_bound(self) -> None:
        # While the best plan leaves out more than it must, the bound says nothing of its cost.
        result = self.result
        if self._bound is None or result.cost is None or result.left_out != result.shortfall:
            return
        bound = result.cost if self._bound >= result.cost - self.noise else max(0.0, self._bound)
        if result.bound is None or bound > result.bound:
            self._emit(BoundRaised(self.seconds, bound))

    def _emit(self, event: Event) -> None:
        with self._lock:
            self.result = self.result.after(event)
            if self._on_event:
                self._on_event(event)
