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
from solver.search.annealing import Search, SearchParameters, solve_by_search

BRIEF_SEARCH = SearchParameters(batch=20, hot=0.02)  # too few moves to gain by taking worse plans
UNCOMPILED_MOVES = 100, 2000  # the least, and the most while mandatory cargo is left out


def solve(
    case: Case,
    options: Options | None = None,
    start: Plan | None = None,
    on_event: Callable[[Event], None] | None = None,
    compiled: bool = True,
) -> Result:
    """Find the best plan, from what is still valid of `start`. `on_event` may be called from any thread.

    Raises ConflictError where the case's decisions contradict each other.
    """
    incumbent = constructed(case, options or Options(), start, on_event, compiled)
    if _has_choices(incumbent):
        incumbent.enter(Phase.SEARCHING)
        _run_method(incumbent)
    else:
        incumbent.prove_shortfall(incumbent.result.left_out)
        incumbent.raise_bound(np.inf)
    return replace(incumbent.result, seconds=incumbent.seconds)


def plan_while_compiling(
    case: Case,
    options: Options,
    start: Plan | None,
    on_event: Callable[[Event], None],
    is_compiled: Callable[[], bool],
) -> None:
    """Report first plans from the uncompiled search. It is brief, since the compiler needs the processor."""
    incumbent = constructed(case, options, start, on_event, compiled=False)
    incumbent.enter(Phase.COMPILING)
    if _has_choices(incumbent):
        search, (least, most) = Search(incumbent, options.seed, BRIEF_SEARCH), UNCOMPILED_MOVES
        while search.moves < (most if incumbent.result.left_out else least):
            if incumbent.over or is_compiled():
                break
            search.advance(1)


def constructed(
    case: Case,
    options: Options,
    start: Plan | None = None,
    on_event: Callable[[Event], None] | None = None,
    compiled: bool = True,
) -> Incumbent:
    """Holds what is still valid of `start`, with whatever else fits."""
    began = time.monotonic()
    first = salvage(case, start or Plan())
    incumbent = Incumbent(case, compile_case(case, first), options, on_event, began, compiled)
    if not incumbent.offer_plan(first):
        raise AssertionError("the checker refuses the plan to start from")
    if _has_choices(incumbent):
        Search(incumbent, options.seed).construct()
    return incumbent


def _has_choices(incumbent: Incumbent) -> bool:
    return bool(incumbent.network.ships and incumbent.network.cargoes)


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
