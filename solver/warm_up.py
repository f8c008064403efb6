"""Loads the compiled kernels before they are needed, compiling those that are not in the cache."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
from numba.core import event

from solver.case import Cargo, Case, Position, Ship, Site, SiteKind, Window
from solver.engine.cbc_loading import why_cbc_is_missing
from solver.engine.compiling import compile_case
from solver.engine.kernel_cache import kernel_folder
from solver.options import Options
from solver.routes.parameters import RouteParameters
from solver.routes.relaxation.berth_cuts import berth_cuts
from solver.routes.relaxation.columns import no_columns
from solver.routes.relaxation.cuts import subset_rows
from solver.search.chaining import load_kernels
from solver.solve import constructed, solve

__all__ = ["PARTS", "USUAL_PARTS", "is_warm", "kernel_folder", "warm_up"]

_OPTIONS = Options(time_limit=float("inf"), threads=1)
_loaded: set[str] = set()


def _trivial_case() -> Case:
    now = datetime(2027, 1, 1)
    week = Window(now, now + timedelta(days=7))
    return Case(
        (Ship("ship", 2.0, 2.0, 1.0, True, "terminal", now),),
        (Cargo("cargo", "platform", "terminal", 1.0, week, 1.0, week, 1.0),),
        (
            Site("platform", SiteKind.PLATFORM, Position(0, 0)),
            Site("terminal", SiteKind.TERMINAL, Position(0, 1)),
        ),
    )


def _search() -> None:
    constructed(_trivial_case(), _OPTIONS)


def _routes() -> None:
    solve(_trivial_case(), _OPTIONS, compiled="search" in _loaded)  # another process may be compiling that
    subset_rows(~np.eye(3, dtype=np.bool_), np.full(3, 0.5), 1)  # a trivial case needs no cut


def _master() -> None:
    case = _trivial_case()
    network = compile_case(replace(case, sites=tuple(replace(site, berths=1) for site in case.sites)))
    berth_cuts(network, no_columns(network), np.zeros(0), np.zeros(len(network.berth_of), np.bool_))
    if not why_cbc_is_missing():
        from solver.routes.relaxation.centre import load_kernels  # it loads CBC

        load_kernels()


def _chaining() -> None:
    load_kernels(compile_case(_trivial_case()))


def _growing() -> None:
    if not why_cbc_is_missing():
        from solver.routes.method import solve_by_routes  # it loads CBC

        incumbent = constructed(_trivial_case(), _OPTIONS, compiled="search" in _loaded)
        solve_by_routes(incumbent, RouteParameters(graph_arcs=0))


# Each part runs some kernels, and can be compiled beside the others. They are compiled together.
PARTS: dict[str, Callable[[], object]] = {
    "search": _search,
    "routes": _routes,
    "chaining": _chaining,
    "growing": _growing,
    "master": _master,
}
# A solve loads these first, and the others when it first calls them.
USUAL_PARTS = ("search", "routes")


def warm_up(parts: Iterable[str] = USUAL_PARTS) -> None:
    for part in parts:
        if part not in _loaded:
            PARTS[part]()
            _loaded.add(part)


def is_warm(parts: Iterable[str] = USUAL_PARTS) -> bool:
    """Load the parts, unless that means compiling. No other thread may be calling kernels."""
    try:
        with event.install_listener("numba:compile", _Veto()):
            warm_up(parts)
    except _NotCached:
        return False
    return True


class _NotCached(Exception):
    pass


class _Veto(event.Listener):
    def on_start(self, _: event.Event) -> None:
        raise _NotCached

    def on_end(self, _: event.Event) -> None:
        pass
