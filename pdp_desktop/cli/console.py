"""Exit statuses, and printing that survives any console or none."""

import contextlib
import os
import re
import sys
from enum import IntEnum
from typing import TextIO

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")  # a name in a cell must not steer the terminal


class Exit(IntEnum):
    DONE = 0
    LEFT_OUT = 1  # for `check`, also a broken rule
    UNUSABLE = 2
    FAILURE = 3
    INTERRUPTED = 130  # Ctrl-C in a command that has no plan to write


class Refusal(Exception):
    """The arguments or the files cannot be used. The message is all that the planner sees."""


def prepare_streams() -> None:
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        stream = getattr(sys, name)
        if stream is None:  # a Windows program without a console, or a closed descriptor
            stream = open(os.devnull, mode, encoding="utf-8", errors="backslashreplace")  # noqa: SIM115
            os.set_inheritable(stream.fileno(), True)  # or a pipe of the solver's would take its number
            setattr(sys, name, stream)
        elif mode == "w" and hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")


def say(text: str) -> None:
    """What the command was asked for."""
    write(sys.stdout, printable(text) + "\n")


def warn(text: str) -> None:
    """Progress, notes and faults."""
    write(sys.stderr, printable(text) + "\n")


def report_failure(text: str, error: Exception | None = None) -> None:
    """One line for the planner; the traceback goes to the log."""
    import logging

    from pdp_desktop.log import log_path, start_logging

    start_logging()
    logging.getLogger(__name__).error(text, exc_info=error)
    warn(f"Internal failure: {text.strip().splitlines()[-1]}\nThe details are in {log_path()}")


def printable(text: str) -> str:
    return _CONTROL.sub(" ", text)


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def write(stream: TextIO, text: str) -> bool:
    """Whether it could be written. A closed pipe must not cost the planner the plan."""
    try:
        stream.write(text)
        stream.flush()
    except OSError as error:
        with contextlib.suppress(OSError):  # or the flush at exit would fail again
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        return isinstance(error, BrokenPipeError)  # the reader has all that it wants
    return True
