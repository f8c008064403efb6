"""What a running solve reports. `seconds` counts from its start."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from solver.plan import Plan


class Phase(StrEnum):
    STARTING = "starting"
    COMPILING = "compiling (first run only)"
    SEARCHING = "searching for plans"
    BOUNDING = "raising the bound"
    LISTING = "listing routes"
    PROVING = "branch-and-cut"


@dataclass(frozen=True)
class PhaseStarted:
    seconds: float
    phase: Phase


@dataclass(frozen=True)
class PlanFound:
    """A plan that passed the checker and beats all before it: fewer left out, or as few and cheaper."""

    seconds: float
    plan: Plan
    cost: float
    left_out: int  # mandatory cargoes


@dataclass(frozen=True)
class BoundRaised:
    """No plan that leaves out as few as the best one costs less than this."""

    seconds: float
    bound: float


@dataclass(frozen=True)
class ShortfallProven:
    """Every plan leaves out at least this many mandatory cargoes."""

    seconds: float
    left_out: int


@dataclass(frozen=True)
class CutsAdded:
    seconds: float
    counts: Mapping[str, int]  # by family, since the last such event


@dataclass(frozen=True)
class Notice:
    seconds: float
    text: str


Event = PhaseStarted | PlanFound | BoundRaised | ShortfallProven | CutsAdded | Notice
