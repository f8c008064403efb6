"""What the solver's process leaves in the log."""

import ctypes
import os
import sys
from types import SimpleNamespace

import pytest

from pdp_desktop import runner
from pdp_desktop.log import log_path
from pdp_desktop.runner import SolverProcess
from solver.events import Notice
from solver.options import Options
from solver.result import Result
from tests.cases import small_case


def misbehave(case, options, start, on_event):
    if options.seed == 1:
        raise ValueError("the real cause")
    if options.seed == 2:
        os.write(2, b"native last words\n")
        ctypes.string_at(0)
    on_event(Notice(0.0, "CBC cannot load: libCbc.so is too short"))
    return Result()


def serve_misbehaving(pipe):
    sys.modules["solver.solve"] = SimpleNamespace(solve=misbehave)
    sys.modules["solver.warm_up"] = SimpleNamespace(is_warm=lambda: True)
    runner._serve(pipe)


@pytest.fixture
def solve(tmp_path, monkeypatch):
    for name in ("XDG_STATE_HOME", "LOCALAPPDATA"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(runner, "_serve", serve_misbehaving)
    return lambda seed: SolverProcess().run(small_case(), Options(seed=seed))


def test_a_notice_reaches_the_log_and_the_result(solve):
    assert solve(0).notices == ("CBC cannot load: libCbc.so is too short",)
    assert "libCbc.so is too short" in log_path().read_text("utf-8")


def test_a_failure_leaves_its_traceback(solve):
    assert "the real cause" in solve(1).failure
    assert "ValueError: the real cause" in log_path().read_text("utf-8")


@pytest.mark.skipif(sys.platform == "win32", reason="ctypes turns the crash into an exception there")
def test_a_crash_leaves_its_last_words_and_its_stack(solve):
    assert "ended unexpectedly" in solve(2).failure
    log = log_path().read_text("utf-8")
    assert all(text in log for text in ("native last words", "Segmentation fault", "in misbehave"))


def test_it_solves_where_no_log_can_be_written(solve):
    log_path().parent.touch()
    result = solve(0)
    assert result.notices and result.failure is None
