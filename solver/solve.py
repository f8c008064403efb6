"""The one entry point of the solver."""

import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solver.case import Case
from solver.engine.cbc_loading import why_cbc_is_missing
from solver.engine.compiling import compile_case
from solver.engine.incumbent import Incumbent
from solver.events import Event, Phase
from solver.options import Method, Options
from solver.plan import Plan
from solver.planning import salvage
from solver.result import Result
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
    network = compile_case(case, first)
    incumbent = Incumbent(case, network, options, on_event, began)
    if not incumbent.offer_plan(first):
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
    """CBC is imported only once it is known to load, and SciPy, which is slow, only for the arc model."""
    method = incumbent.options.method
    if method is Method.HEURISTIC:
        solve_by_search(incumbent)
    elif cause := why_cbc_is_missing():
        incumbent.notify(
            f"CBC cannot be loaded, so the search makes the plan, with no bound or proof: {cause}"
        )
        solve_by_search(incumbent)
    elif method is Method.AUTO:
        from solver.routes.method import solve_by_routes

        solve_by_routes(incumbent)
    else:
        from solver.arcs.method import solve_by_arcs

        solve_by_arcs(incumbent)
