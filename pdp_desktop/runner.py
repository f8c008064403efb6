"""The solver in a process of its own.

CBC cannot be interrupted during a root LP, but a process can always be ended. The parent holds the best
plan, so ending the child, on purpose or not, loses nothing.
"""

import contextlib
import ctypes
import gc
import logging
import multiprocessing
import os
import queue
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from multiprocessing.connection import Connection

from pdp_desktop.log import log_crashes, start_logging
from solver.case import Case
from solver.events import Event, Notice, Phase, PhaseStarted, PlanFound
from solver.options import Options
from solver.plan import Plan
from solver.result import Result

BELOW_NORMAL_PRIORITY_CLASS = 0x4000
SEM_FAILCRITICALERRORS, SEM_NOGPFAULTERRORBOX = 0x1, 0x2
POLL_SECONDS = 0.05
GRACE_SECONDS = 0.25  # past the time limit, for the solver to end by itself
HEAD_START_SECONDS = 2.0  # of a first plan over the compilers, which take the processor
STILL_COMPILING = (
    "This is only a first plan: the solver was still compiling, as it does once after installing. "
    "Solve again in a minute for a better one. If this keeps happening, the command pdp compile says why."
)

Job = tuple[Case, Options, Plan | None]

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class _Ended:
    error: Exception | None = None
    trace: str = ""


class SolverProcess:
    """Runs one solve. Create it early: it loads the kernels while the case is read or edited."""

    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(far_end,), name="pdp-solver", daemon=True)
        self._process.start()
        far_end.close()
        self._stopping = False
        self.pid = self._process.pid

    def run(
        self,
        case: Case,
        options: Options,
        start: Plan | None = None,
        on_event: Callable[[Event, Result], None] | None = None,
    ) -> Result:
        """Block until the solve ends, is stopped or dies; `on_event` gets each event and the result so far.

        What is still valid of `start` begins the search. Raises ConflictError as `solve` does.
        """
        try:
            # A large case fills the pipe, and the child may be slow to empty it.
            threading.Thread(target=self._send, args=((case, options, start),), daemon=True).start()
            return self._relay(Result(options), on_event)
        finally:
            self.close()

    def stop(self) -> None:
        """End the solve and keep its best plan. Safe from any thread and from a signal handler."""
        self._stopping = True

    def close(self) -> None:
        self._process.kill()
        self._process.join()

    def _send(self, job: object) -> None:
        with contextlib.suppress(OSError):  # the relay reports a dead child
            self._pipe.send(job)

    def _relay(self, result: Result, on_event: Callable[[Event, Result], None] | None) -> Result:
        began, ended = time.monotonic(), False

        def hear(event: Event) -> None:
            nonlocal result
            event = replace(event, seconds=time.monotonic() - began)
            result = result.after(event)
            if on_event:
                on_event(event, result)

        while not self._stopping:
            # The limit waits for a first plan, which comes before any phase is announced.
            overdue = time.monotonic() - began > result.options.time_limit + GRACE_SECONDS
            if overdue and result.phase is not Phase.STARTING:
                break
            try:
                if not self._pipe.poll(POLL_SECONDS):
                    continue
                message = self._pipe.recv()
            except (EOFError, OSError):
                if self._stopping:  # on Windows, Ctrl-C breaks the wait with an OSError
                    break
                self._process.join(1)
                failure = f"The solver process ended unexpectedly (exit code {self._process.exitcode})."
                result = replace(result, failure=None if self._stopping else failure)
                break
            if isinstance(message, _Ended):
                if message.error:
                    raise message.error
                if message.trace:
                    result = replace(result, failure=f"The solver failed.\n{message.trace}")
                ended = True
                break
            if not _is_outdone(message, result):
                hear(message)
        if result.phase is Phase.COMPILING and not (ended or result.failure):
            hear(Notice(0.0, STILL_COMPILING))
        return replace(result, seconds=time.monotonic() - began)


def _is_outdone(event: Event, result: Result) -> bool:
    """After compiling, the solve begins afresh, behind the first plans. It wins a tie, so it ends as ever."""
    if not isinstance(event, PlanFound) or result.cost is None:
        return False
    worse = (event.left_out, event.cost - 1e-9 * abs(event.cost)) > (result.left_out, result.cost)
    return worse or event.plan == result.plan


def _serve(pipe: Connection) -> None:
    gc.disable()  # loading makes many objects, and no garbage
    _keep_out_of_the_way()
    _silence()
    start_logging()
    log_crashes()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    sys.setswitchinterval(2e-4)  # a thread back from a short kernel would wait 5 ms for the other
    threading.Thread(target=_die_with_parent, daemon=True).start()
    jobs: queue.SimpleQueue[Job] = queue.SimpleQueue()
    threading.Thread(target=_receive, args=(pipe, jobs), daemon=True).start()

    from solver.planning import ConflictError

    def report(event: Event) -> None:
        if isinstance(event, Notice):
            log.warning("%s", event.text)
        pipe.send(event)

    try:
        from solver.solve import solve
        from solver.warm_up import is_warm

        warm = is_warm()
        gc.freeze()
        gc.enable()
        case, options, start = jobs.get() if warm else _job_once_compiled(jobs, report)
        log.info("Solving %d cargoes on %d ships with %s", len(case.cargoes), len(case.ships), options)
        result = solve(case, options, start, on_event=report)
        log.info("Ended %s: cost %s, bound %s", result.status, result.cost, result.bound)
        pipe.send(_Ended())
    except ConflictError as conflict:
        pipe.send(_Ended(error=conflict))
    except Exception:
        log.exception("The solver failed")
        pipe.send(_Ended(trace=traceback.format_exc()))


def _job_once_compiled(jobs: queue.SimpleQueue[Job], report: Callable[[Event], None]) -> Job:
    """With the time that is left. If it comes sooner, it gets first plans meanwhile."""
    from pdp_desktop.precompiling import compile_aside
    from solver.planning import ConflictError
    from solver.solve import plan_while_compiling
    from solver.warm_up import PARTS, warm_up

    has_plan, under_way = threading.Event(), threading.Event()

    def report_and_note(event: Event) -> None:
        if isinstance(event, PhaseStarted):
            has_plan.set()
            under_way.wait(0.3)  # once it hears of the phase, the parent may end this process
        report(event)

    def compile_and_load() -> None:
        has_plan.wait(HEAD_START_SECONDS)
        compile_aside(list(PARTS), under_way.set)  # all, or a later solve would stall on one
        warm_up()  # compiles whatever did not reach the cache

    compiling = ThreadPoolExecutor(1).submit(compile_and_load)
    case, options, start = jobs.get()
    began = time.monotonic()
    if not compiling.done():
        log.info("Compiling, with first plans meanwhile")
        try:
            plan_while_compiling(case, options, start, report_and_note, compiling.done)
        except ConflictError:
            raise
        except Exception:  # Python raises where a kernel goes on, as on dividing by zero
            log.exception("The uncompiled search failed")
            report(PhaseStarted(0.0, Phase.COMPILING))
    compiling.result()
    return case, replace(options, time_limit=options.time_limit - (time.monotonic() - began)), start


def _keep_out_of_the_way() -> None:
    """Ctrl-C is the parent's to handle, and the window comes first for the processor."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform == "win32":
        kernel = ctypes.windll.kernel32
        kernel.SetConsoleCtrlHandler(None, True)
        signal.signal(signal.SIGBREAK, signal.SIG_IGN)
        kernel.SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX)  # a crash waits on no dialog
        kernel.SetPriorityClass(ctypes.c_void_p(-1), BELOW_NORMAL_PRIORITY_CLASS)  # -1 is this process
    else:
        os.setpgid(0, 0)  # CBC installs a handler of its own
        os.nice(3)


def _silence() -> None:
    """CBC prints, and standard output may be carrying JSON."""
    sys.stdout = open(os.devnull, "w", encoding="utf-8")  # noqa: SIM115
    sys.stderr = sys.stderr or sys.stdout  # a program without a console has neither
    if sys.platform == "win32":
        runtime = ctypes.cdll.msvcrt  # CBC's C runtime, whose descriptors are not Python's
        runtime._dup2(runtime._open(b"NUL", os.O_WRONLY), 1)
    else:
        os.dup2(sys.stdout.fileno(), 1)


def _receive(pipe: Connection, jobs: queue.SimpleQueue[Job]) -> None:
    with contextlib.suppress(EOFError, OSError):
        jobs.put(pipe.recv())


def _die_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(0)
