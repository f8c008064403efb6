"""Runs a method on the threads that the planner allows."""

import contextlib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from solver.engine.incumbent import Incumbent


class Over(Exception):
    """Unwinds a thread from wherever it is, once the solve is over."""


def run_workers(incumbent: Incumbent, lead: Callable[[], None], assist: Callable[[int], None]) -> None:
    """`lead` runs here and `assist` on each other thread, numbered from 1. When one ends, all do."""

    def run(job: Callable[[], None]) -> None:
        try:
            with contextlib.suppress(Over):
                job()
        finally:
            incumbent.end()

    with ThreadPoolExecutor(incumbent.options.threads, "assist") as threads:
        others = [
            threads.submit(run, partial(assist, number)) for number in range(1, incumbent.options.threads)
        ]
        run(lead)
        for other in others:
            other.result()
