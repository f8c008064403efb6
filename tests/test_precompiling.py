"""The first solve, with nothing in the cache. Stand-ins take the place of the slow compiler."""

import os
import sys
import threading
from dataclasses import replace
from functools import partial
from types import SimpleNamespace

import pytest

from pdp_desktop import precompiling, runner
from pdp_desktop.runner import STILL_COMPILING, SolverProcess
from solver import solve, warm_up
from solver.check import check
from solver.events import Phase, PlanFound
from solver.options import Options
from tests.cases import crowded_case, small_case


def serve_compiling_for_ever(pipe):
    def start(parts):
        (warm_up.kernel_folder() / "begun").touch()
        return SimpleNamespace(wait=threading.Event().wait)

    precompiling._start = start
    runner._serve(pipe)


def serve_compiling_until_first_plans(pipe, fault=None):
    planned, plan = threading.Event(), solve.plan_while_compiling

    def plan_and_tell(*arguments):
        try:
            if fault:
                raise fault
            plan(*arguments)
        finally:
            planned.set()

    runner.HEAD_START_SECONDS = 0
    warm_up.is_warm, solve.plan_while_compiling = lambda: False, plan_and_tell
    precompiling.compile_aside = lambda *_: planned.wait()
    runner._serve(pipe)


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "kernels"))
    return tmp_path / "kernels"


@pytest.mark.parametrize("stopped", [False, True])
def test_a_stop_or_the_time_limit_keeps_the_first_plan(cache, monkeypatch, stopped):
    monkeypatch.setattr(runner, "_serve", serve_compiling_for_ever)
    case, process = small_case(), SolverProcess()

    def on_event(_, result):
        if stopped and result.phase is Phase.COMPILING:
            process.stop()

    result = process.run(case, Options(time_limit=600 if stopped else 0.1), on_event=on_event)
    verdict = check(case, result.plan)
    assert verdict.valid and not verdict.left_out and verdict.cost.total == result.cost
    assert (result.notices, result.bound, result.failure) == ((STILL_COMPILING,), None, None)
    assert (cache / "begun").exists() and not list(cache.glob("*.kernel"))


@pytest.mark.parametrize("fault", [None, ZeroDivisionError()])
def test_one_thread_ends_as_it_does_with_the_kernels_cached(monkeypatch, fault):
    case, options, events = crowded_case(1), Options(threads=1), []
    warm = solve.solve(case, options)
    monkeypatch.setattr(runner, "_serve", partial(serve_compiling_until_first_plans, fault=fault))
    cold = SolverProcess().run(case, options, on_event=lambda event, _: events.append(event))
    assert replace(cold, seconds=0, history=()) == replace(warm, seconds=0, history=())
    assert Phase.COMPILING in [getattr(event, "phase", None) for event in events]
    found = [(event.left_out, round(event.cost, 4)) for event in events if isinstance(event, PlanFound)]
    assert found == sorted(found, reverse=True)
    assert [event.seconds for event in events] == sorted(event.seconds for event in events)


@pytest.mark.parametrize(("cores", "shares"), [(1, ["abc"]), (2, ["ac", "b"]), (8, ["a", "b", "c"])])
def test_the_parts_are_shared_among_the_cores(cache, monkeypatch, caplog, cores, shares):
    started = []
    monkeypatch.setattr(precompiling, "usable_cores", lambda: cores)
    failed = SimpleNamespace(wait=lambda: 3, args="compiler", returncode=3)
    monkeypatch.setattr(precompiling, "_start", lambda parts: started.append(parts) or failed)
    precompiling.compile_aside("abc")
    assert started == shares and "compiler ended with 3" in caplog.text


def test_no_process_compiles_for_a_folder_that_cannot_keep_its_work(cache, monkeypatch, caplog):
    cache.touch()
    monkeypatch.setattr(precompiling, "_start", pytest.fail)
    precompiling.compile_aside(["search"])
    assert "cannot be compiled in advance" in caplog.text


def test_a_part_waits_for_whoever_is_compiling_it(cache, monkeypatch):
    cache.mkdir()
    compiled = []
    monkeypatch.setattr(precompiling, "warm_up", compiled.extend)
    second = threading.Thread(target=precompiling.compile_here, args=(["search"],))
    with precompiling._turn("search"):
        second.start()
        precompiling.compile_here(["routes"])
        second.join(0.2)
        assert compiled == ["routes"]
    second.join()
    assert compiled == ["routes", "search"]


def test_a_damaged_lock_stops_no_compiling(cache, monkeypatch):
    cache.mkdir()
    (cache / "search.lock").write_bytes(b"damaged" * 100)
    compiled = []
    monkeypatch.setattr(precompiling, "warm_up", compiled.extend)
    precompiling.compile_here(["search"])
    assert compiled == ["search"]


def test_a_compiling_process_is_not_misled_by_a_solver_in_the_working_folder(tmp_path, monkeypatch):
    (tmp_path / "solver.py").write_text("raise SystemExit(9)")
    monkeypatch.setattr(sys, "path", [os.path.abspath(folder) for folder in sys.path])
    monkeypatch.chdir(tmp_path)
    assert precompiling._start(["search"]).wait() == 0
