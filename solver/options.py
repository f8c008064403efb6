"""What a planner can choose about a solve."""

import math
import os
from contextlib import suppress
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

OPTIMAL_GAP = 1e-6
MOST_THREADS = 4  # unless more are asked for
CONTROL_GROUP = Path("/sys/fs/cgroup")  # in a container, its own

ARC_CUT_FAMILIES = (
    "infeasible-path",
    "precedence",
    "capacity",
    "subtour",
    "generalized-order",
    "reachability",
    "fork",
)


def usable_cores() -> int:
    """Those that this process may run on, within a container's quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    for files in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):  # versions 2 and 1
        with suppress(OSError, ValueError):  # no quota is "max" in one, and -1 in the other
            quota, period = map(int, b" ".join((CONTROL_GROUP / name).read_bytes() for name in files).split())
            if quota > 0 and period > 0:
                cores = min(cores, math.ceil(quota / period))
    return cores


def usual_threads() -> int:
    return min(usable_cores(), MOST_THREADS)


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
    threads: int = usual_threads()
    seed: int = 0
    arcs: ArcOptions = ArcOptions()
