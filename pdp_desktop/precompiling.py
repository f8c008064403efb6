"""Compiles the solver's kernels into the user's cache, side by side in processes of their own.

They finish even if the solve that started them does not. Otherwise, solves with a short time limit would
each begin the same work, and none would end it.
"""

import logging
import os
import sqlite3
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress

from solver.options import usable_cores
from solver.warm_up import kernel_folder, warm_up

PATIENCE = 300.0  # seconds to wait for another process that is compiling the same part

log = logging.getLogger(__name__)


def compile_aside(parts: Sequence[str], on_start: Callable[[], None] = lambda: None) -> None:
    """Return when they are in the cache, or have failed to get there. The log then says why."""
    try:
        kernel_folder().mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=kernel_folder()).close()
        for part in parts:
            with _turn(part):  # an earlier solve may have left a process at work
                pass
        count = min(usable_cores(), len(parts))
        processes = [_start(parts[number::count]) for number in range(count)]
        on_start()
        for process in processes:
            if process.wait():
                log.warning("%s ended with %d", process.args, process.returncode)
    except (OSError, RuntimeError) as error:  # the latter where there is no home
        log.warning("The kernels cannot be compiled in advance: %s", error)


def compile_here(parts: Sequence[str]) -> None:
    for part in parts:
        with _turn(part):
            warm_up([part])


def _start(parts: Sequence[str]) -> "subprocess.Popen[bytes]":
    program, variables = [sys.executable], dict(os.environ)
    if not getattr(sys, "frozen", False):
        program += ["-P", "-m", "pdp_desktop"]
        variables["PYTHONPATH"] = os.pathsep.join(sys.path)
    # It must not hold open a pipe that the caller of a finished command is reading.
    nowhere = subprocess.DEVNULL
    return subprocess.Popen(
        [*program, "compile", "--parts", *parts],
        env={"OPENBLAS_NUM_THREADS": "1"} | variables,
        stdin=nowhere,
        stdout=nowhere,
        stderr=nowhere,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


@contextmanager
def _turn(part: str) -> Iterator[None]:
    """SQLite's lock works on every system and ends with its process. Without it, work is only done twice."""
    with ExitStack() as held:
        with suppress(sqlite3.Error):
            lock = held.enter_context(closing(sqlite3.connect(kernel_folder() / f"{part}.lock", PATIENCE)))
            lock.execute("PRAGMA journal_mode = OFF")
            lock.execute("BEGIN EXCLUSIVE")
        yield
