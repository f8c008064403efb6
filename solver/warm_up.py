"""Loads the compiled kernels before they are needed, compiling them on the first run."""

from collections.abc import Callable
from datetime import datetime, timedelta

import numpy as np
from numba.core import event

from solver.case import Cargo, Case, Position, Ship, Site, SiteKind, Window
from solver.options import Options
from solver.routes.cuts import subset_rows
from solver.solve import solve


class _CompileWatch(event.Listener):
    def __init__(self, on_compile: Callable[[], None]) -> None:
        self._on_compile, self._told = on_compile, False

    def on_start(self, _: event.Event) -> None:
        if not self._told:
            self._told = True
            self._on_compile()

    def on_end(self, _: event.Event) -> None:
        pass


def warm_up(on_compile: Callable[[], None] = lambda: None) -> None:
    """Run every kernel on a trivial case. `on_compile` is called once if any is not in the cache."""
    now = datetime(2027, 1, 1)
    week = Window(now, now + timedelta(days=7))
    case = Case(
        (Ship("ship", 2.0, 2.0, 1.0, True, "terminal", now),),
        (Cargo("cargo", "platform", "terminal", 1.0, week, 1.0, week, 1.0),),
        (
            Site("platform", SiteKind.PLATFORM, Position(0, 0)),
            Site("terminal", SiteKind.TERMINAL, Position(0, 1)),
        ),
    )
    with event.install_listener("numba:compile", _CompileWatch(on_compile)):
        solve(case, Options(time_limit=float("inf"), threads=1))
        subset_rows(~np.eye(3, dtype=np.bool_), np.full(3, 0.5), 1)  # a trivial case needs no cut
