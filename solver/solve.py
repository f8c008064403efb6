"""The one entry point of the solver."""

import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solver.case import Case
from solver.commitments import salvage
from solver.contest import Contest
from solver.events import Event, Phase
from solver.network import compile_case
from solver.options import Method, Options
from solver.plan import Plan
from solver.result import Result
from solver.search.annealing import Search


def solve(
    case: Case,
    options: Options | None = None,
    start: Plan | None = None,
    on_event: Callable[[Event], None] | None = None,
) -> Result:
    """Find the best plan, from what is still valid of `start`. `on_event` may be called from any thread.

    Raises ConflictError where the case's decisions contradict each other.
    """
    began = time.monotonic()
    options = options or Options()
    first = salvage(case, start or Plan())
    network = compile_case(case)
    contest = Contest(case, network, options, on_event, began)
    contest.enter(Phase.SEARCHING)
    contest.offer(network.routes(first))
    if network.ships and network.cargoes:
        Search(contest, options.seed).advance(np.inf if options.method is Method.HEURISTIC else 1e5)
    return replace(contest.result, seconds=contest.seconds)
