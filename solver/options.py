"""What a planner can choose about a solve."""

from dataclasses import dataclass
from enum import StrEnum

OPTIMAL_GAP = 1e-6

ARC_CUT_FAMILIES = (
    "infeasible-path",
    "precedence",
    "capacity",
    "subtour",
    "generalized-order",
    "reachability",
    "fork",
)


class Method(StrEnum):
    AUTO = "auto"
    ARCS = "arcs"
    ARCS_NO_CUTS = "arcs-no-cuts"
    HEURISTIC = "heuristic"


@dataclass(frozen=True)
class ArcOptions:
    """Settings of the arc model's branch-and-cut. The first three default to the paper's choices."""

    cut_nodes: int = 10
    cuts_per_family: int = 100
    families: tuple[str, ...] = ARC_CUT_FAMILIES
    heuristic_start: bool = True
    strong_branching: bool = True


@dataclass(frozen=True)
class Options:
    method: Method = Method.AUTO
    time_limit: float = 300.0  # seconds
    gap: float = OPTIMAL_GAP  # stop once (cost - bound) / cost is no more than this
    threads: int = 2
    seed: int = 0
    arcs: ArcOptions = ArcOptions()
