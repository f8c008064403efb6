"""The one entry point of the solver."""

import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solver.case import Case
from solver.engine.incumbent import Incumbent
from solver.engine.network import compile_case
from solver.events import Event, Phase
from solver.options import Method, Options
from solver.plan import Plan
from solver.planning import salvage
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
    incumbent = Incumbent(case, network, options, on_event, began)
    if not incumbent.offer(network.routes(first)):
        raise AssertionError("the checker refuses the plan to start from")
    if network.ships and network.cargoes:
        Search(incumbent, options.seed).construct()
        incumbent.enter(Phase.SEARCHING)
        _run_method(incumbent)
    else:
        incumbent.prove_shortfall(incumbent.result.left_out)
        incumbent.raise_bound(np.inf)
    return replace(incumbent.result, seconds=incumbent.seconds)


def _run_method(incumbent: Incumbent) -> None:
    if incumbent.options.method is Method.AUTO:
        solve_by_routes(incumbent)
    elif incumbent.options.method is Method.HEURISTIC:
        solve_by_search(incumbent)
    else:
        from solver.arcs.method import solve_by_arcs  # SciPy is slow to import, and only this needs it

        solve_by_arcs(incumbent)
