"""`pdp self-test`: does each part of this installation work?"""

import importlib.metadata
import math
import os
import platform
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from pdp_desktop import __version__
from pdp_desktop.cli.console import Exit, report_failure, say, warn
from pdp_desktop.desktop import DesktopError, require_libraries, wanted_platforms
from pdp_desktop.log import log_path, start_logging
from pdp_desktop.runner import SolverProcess
from solver.case import Case
from solver.options import Method, Options
from solver.plan import Plan
from solver.result import Result, Status

LIBRARIES = (
    "PySide6",
    "pyqtgraph",
    "mip",
    "cbcbox",
    "numba",
    "numpy",
    "scipy",
    "openpyxl",
    "pandas",
    "reportlab",
)
TIME_LIMIT = 300.0  # the first solve may have to compile


def self_test() -> Exit:
    start_logging()
    say(f"PDP Desktop {__version__}, Python {platform.python_version()}, {platform.platform()}")
    say(f"Log: {log_path()}")
    has_qt = _has_system_libraries()
    with tempfile.TemporaryDirectory(prefix="pdp-", ignore_cleanup_errors=True) as folder:
        trial = _Trial(Path(folder))
        steps: dict[str, Callable[[], str]] = {
            "libraries": _versions,
            "example case": trial.make_case,
            "method auto": lambda: trial.solve(Method.AUTO),
            "method arcs": lambda: trial.solve(Method.ARCS),
            "workbook": trial.write_and_reread,
            "orders": trial.write_orders,
            "window": _open_window,
        }
        if not has_qt:
            del steps["libraries"], steps["window"]
        passed = [_passes(name, step) for name, step in steps.items()]
    say("The self-test passed." if all(passed) and has_qt else "The self-test failed.")
    if not all(passed):
        return Exit.FAILURE
    return Exit.DONE if has_qt else Exit.UNUSABLE


def _has_system_libraries() -> bool:
    """For the display, if there is one: a window that opens offscreen may not open on it."""
    try:
        require_libraries(wanted_platforms())
        require_libraries(["offscreen"])
    except DesktopError as error:
        say("FAILED  system libraries")
        warn(str(error))
        return False
    return True


def _passes(name: str, step: Callable[[], str]) -> bool:
    began = time.monotonic()
    try:
        finding = step()
    except Exception as error:
        say(f"FAILED  {name}")
        report_failure(f"{type(error).__name__}: {error}", error)
        return False
    say(f"ok      {name}: {finding} ({time.monotonic() - began:.1f} s)")
    return True


def _versions() -> str:
    return ", ".join(f"{name} {_version(name)}" for name in LIBRARIES)


def _version(library: str) -> str:
    module = importlib.import_module(library)
    try:
        return importlib.metadata.version(library)
    except importlib.metadata.PackageNotFoundError:  # a frozen program may carry no metadata
        return str(getattr(module, "__version__", "of unknown version"))


def _open_window() -> str:
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    from pdp_desktop.assets import resource
    from pdp_desktop.gui.app import try_window

    try_window(resource("example.xlsx"))
    return "opened the example offscreen"


class _Trial:
    """A small case on its way through both exact methods and a workbook."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.case = Case((), (), ())
        self.result: Result | None = None

    def make_case(self) -> str:
        from pdp_desktop.example import example_case

        self.case = example_case(cargoes=4, ships=5)
        return f"{len(self.case.cargoes)} cargoes, with distances round the coast"

    def solve(self, method: Method) -> str:
        result = SolverProcess().run(self.case, Options(method, TIME_LIMIT))
        if result.failure or result.status is not Status.OPTIMAL or not result.cost:
            raise RuntimeError(
                result.failure or f"the solve ended {result.status} at a cost of {result.cost}"
            )
        if self.result and not math.isclose(result.cost, self.result.cost or 0.0, rel_tol=2e-6):
            raise RuntimeError(f"the methods disagree: {self.result.cost} and {result.cost}")
        self.result = result
        return f"optimal at {result.cost:,.2f}"

    def write_and_reread(self) -> str:
        from pdp_desktop import api

        path = self.folder / "petróleo e gás.xlsx"
        api.save(path, self.case, result=self.result)
        reread = api.read(path)
        if (reread.case.ships, reread.case.cargoes) != (self.case.ships, self.case.cargoes):
            raise RuntimeError("the case came back changed")
        if self.result and self.result.plan:
            verdict = api.check(self.case, self.result.plan)
            if reread.plan is None or api.check(reread.case, reread.plan) != verdict:
                raise RuntimeError("the plan came back changed")
        return "written and read back"

    def write_orders(self) -> str:
        from pdp_desktop.orders import SUFFIXES, ships_under_orders, write_orders
        from solver.check import check

        verdict = check(self.case, (self.result and self.result.plan) or Plan())
        for suffix in SUFFIXES:
            write_orders(self.folder / f"orders{suffix}", self.case, verdict, ships_under_orders(verdict))
        return "written as PDF and .xlsx"
