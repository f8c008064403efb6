"""Where a solve stands: the sum of its events so far."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum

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


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"  # complete, not proven best
    INCOMPLETE = "incomplete"  # mandatory cargo left out; a complete plan may exist
    INFEASIBLE = "infeasible"  # proven that no complete plan exists


@dataclass(frozen=True)
class Sample:
    seconds: float
    cost: float | None  # None until there is a complete plan
    bound: float | None


@dataclass(frozen=True)
class Result:
    options: Options = field(default_factory=Options)
    plan: Plan | None = None
    cost: float | None = None
    left_out: int = 0  # mandatory cargoes, in this plan
    bound: float | None = None
    shortfall: int = 0  # mandatory cargoes that every plan is proven to leave out
    seconds: float = 0.0
    phase: Phase = Phase.STARTING
    cuts: Mapping[str, int] = field(default_factory=dict)
    notices: tuple[str, ...] = ()
    history: tuple[Sample, ...] = ()  # one each time the cost or the bound improved
    failure: str | None = None  # why the solver process ended early; the figures above still hold

    @property
    def gap(self) -> float | None:
        if self.cost is None or self.bound is None:
            return None
        return max(0.0, self.cost - self.bound) / self.cost if self.cost > 0 else 0.0

    @property
    def proven(self) -> bool:
        """No plan leaves out fewer mandatory cargoes, and none that leaves out as few is cheaper."""
        return self.gap is not None and self.gap <= OPTIMAL_GAP

    @property
    def status(self) -> Status:
        if self.shortfall:
            return Status.INFEASIBLE
        if self.plan is None or self.left_out:
            return Status.INCOMPLETE
        return Status.OPTIMAL if self.proven else Status.FEASIBLE

    def after(self, event: Event) -> "Result":
        now = replace(self, seconds=event.seconds)
        match event:
            case PhaseStarted(phase=phase):
                return replace(now, phase=phase)
            case PlanFound(plan=plan, cost=cost, left_out=left_out):
                now = replace(now, plan=plan, cost=cost, left_out=left_out)
                return now if left_out else now._sampled()
            case BoundRaised(bound=bound):
                return replace(now, bound=bound)._sampled()
            case ShortfallProven(left_out=left_out):
                return replace(now, shortfall=left_out)
            case CutsAdded(counts=counts):
                return replace(now, cuts=dict(Counter(self.cuts) + Counter(counts)))
            case Notice(text=text):
                return replace(now, notices=(*self.notices, text))

    def _sampled(self) -> "Result":
        sample = Sample(self.seconds, None if self.left_out else self.cost, self.bound)
        return replace(self, history=(*self.history, sample))
