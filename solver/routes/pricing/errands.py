"""Lets threads that have no node of their own take a share of another's round of pricing."""

from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import suppress
from threading import Lock
from typing import Any, Generic, TypeVar

from solver.routes.pricing.desk import Desk

Outcome = TypeVar("Outcome")


class _Errand(Generic[Outcome]):
    def __init__(self, job: Callable[[Desk], Outcome]) -> None:
        self._job, self._taken, self.outcome = job, Lock(), Future[Outcome]()

    def take(self) -> bool:
        return self._taken.acquire(blocking=False)

    def run(self, desk: Desk) -> None:
        try:
            self.outcome.set_result(self._job(desk))
        except BaseException as error:
            self.outcome.set_exception(error)
            raise


class Errands:
    def __init__(self) -> None:
        self._rounds: dict[object, list[_Errand[Any]]] = {}

    def run_one(self, desk: Desk) -> bool:
        """Another thread's, which also gets any failure. False if there is none."""
        for errands in self._rounds.copy().values():
            for errand in reversed(errands):
                if errand.take():
                    with suppress(Exception):
                        errand.run(desk)
                    return True
        return False

    def run_all(
        self, jobs: Sequence[Callable[[Desk], Outcome]], desk: Desk, pause: Callable[[], None]
    ) -> list[Outcome]:
        """This thread takes them from the first, and others from the last."""
        key, errands = object(), [_Errand(job) for job in jobs]
        self._rounds[key] = errands
        try:
            for errand in errands:
                pause()
                if errand.take():
                    errand.run(desk)
            return [errand.outcome.result() for errand in errands]
        finally:
            del self._rounds[key]
