"""Searches that pause often, so that a window can run them between its events."""

from collections.abc import Generator
from typing import TypeVar

Answer = TypeVar("Answer")
Steps = Generator[None, None, Answer]


def finished(steps: Steps[Answer]) -> Answer:
    while True:
        try:
            next(steps)
        except StopIteration as ended:
            answer: Answer = ended.value
            return answer
