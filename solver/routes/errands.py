"""Lets threads that have no node of their own take a share of another's round of pricing."""

from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from typing import Any, TypeVar

from solver.routes.desk import Desk

Outcome = TypeVar("Outcome")


class Errands:
    def __init__(self) -> None:
        self._waiting: deque[tuple[Callable[[Desk], Any], Future[Any]]] = deque()

    def run_one(self, desk: Desk) -> bool:
        """False if there is none."""
        try:
            errand, outcome = self._waiting.popleft()
        except IndexError:
            return False
        if outcome.set_running_or_notify_cancel():
            try:
                outcome.set_result(errand(desk))
            except BaseException as error:
                outcome.set_exception(error)
                if not isinstance(error, Exception):
                    raise
        return True

    def run_all(
        self, errands: Sequence[Callable[[Desk], Outcome]], desk: Desk, pause: Callable[[], None]
    ) -> list[Outcome]:
        posted = [(errand, Future[Outcome]()) for errand in errands]
        self._waiting.extend(posted)
        try:
            results = []
            for _, outcome in posted:
                while not outcome.done():
                    pause()
                    if not self.run_one(desk):
                        break
                results.append(outcome.result())
            return results
        finally:
            for _, outcome in posted:
                outcome.cancel()
