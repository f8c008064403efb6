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
from solver.routes.method import solve_by_routes
from solver.search.annealing import Search, solve_by_search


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
    if not contest.offer(network.routes(first)):
        raise AssertionError("the checker refuses the plan to start from")
    if network.ships and network.cargoes:
        Search(contest, options.seed).construct()
        contest.enter(Phase.SEARCHING)
        _run_method(contest)
    else:
        contest.prove_shortfall(contest.result.left_out)
        contest.raise_bound(np.inf)
    return replace(contest.result, seconds=contest.seconds)


def _run_method(contest: Contest) -> None:
    if contest.options.method is Method.AUTO:
        solve_by_routes(contest)
    elif contest.options.method is Method.HEURISTIC:
        solve_by_search(contest)
    else:
        from solver.arcs.method import solve_by_arcs  # SciPy is slow to import, and only this needs it

        solve_by_arcs(contest)
