"""`pdp solve`. Its imports are few, so that the solver's process starts before the workbook is read."""

import contextlib
import signal
import threading
import time
from argparse import Namespace
from collections.abc import Callable, Iterator
from types import FrameType

from pdp_desktop.cli.console import Exit
from pdp_desktop.cli.destinations import require_apart, require_workbook, require_writable
from pdp_desktop.runner import SolverProcess

_STOP_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGBREAK") if hasattr(signal, name)]


def solve(args: Namespace) -> Exit:
    began = time.monotonic()
    require_apart(
        {"FILE": args.file, "--fleet": args.fleet, "--demand": args.demand},
        {"--out": args.out, "--json": args.json, "--events": args.events},
    )
    if args.out:
        require_workbook(args.out)
    for path in filter(None, (args.json, args.events)):
        require_writable(path)

    # The child inherits this, so an early Ctrl-C does not kill it with a traceback.
    with _on_signals([signal.SIGINT], signal.SIG_IGN):
        process = SolverProcess()
    with contextlib.closing(process), _on_signals(_STOP_SIGNALS, lambda *_: process.stop()):
        from pdp_desktop.cli.solving import solve_with

        return solve_with(process, args, began)


@contextlib.contextmanager
def _on_signals(
    numbers: list[signal.Signals], handler: Callable[[int, FrameType | None], None] | signal.Handlers
) -> Iterator[None]:
    on_main_thread = threading.current_thread() is threading.main_thread()
    before = {number: signal.signal(number, handler) for number in numbers if on_main_thread}
    try:
        yield
    finally:
        for number, old in before.items():
            signal.signal(number, old)
