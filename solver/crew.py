"""Runs a method on the threads that the planner allows."""

import contextlib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from solver.contest import Contest


class Over(Exception):
    """Unwinds a thread from wherever it is, once the contest is over."""


def work_together(contest: Contest, lead: Callable[[], None], assist: Callable[[int], None]) -> None:
    """`lead` runs here and `assist` on each other thread, numbered from 1. When one ends, all do."""

    def run(job: Callable[[], None]) -> None:
        try:
            with contextlib.suppress(Over):
                job()
        finally:
            contest.end()

    with ThreadPoolExecutor(contest.options.threads, "assist") as threads:
        others = [
            threads.submit(run, partial(assist, number)) for number in range(1, contest.options.threads)
        ]
        run(lead)
        for other in others:
            other.result()
