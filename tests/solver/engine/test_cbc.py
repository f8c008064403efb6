"""What CBC and Python-MIP would otherwise get wrong or swallow."""

import json
import locale
import os
import shutil
import signal
import subprocess
import sys

import mip
import pytest

from pdp_desktop import api
from solver.engine import cbc
from tests.cases import small_case
from tests.solver.routes.test_pool import market_split


def two_ways(cheaper):
    """One of two columns; the dearer costs as much as the cutoff in the test below."""
    model = cbc.new_model()
    columns = [model.add_var(obj=cost, var_type=mip.BINARY) for cost in (cheaper, 1234.5649)]
    model += mip.xsum(columns) == 1
    return model


def test_a_solution_in_the_seventh_digit_under_the_cutoff_is_found():
    model = two_ways(1234.5630)
    cbc.set_cutoff(model, 1234.5649)
    assert cbc.optimize(model, 60, lambda progress: False) == mip.OptimizationStatus.OPTIMAL
    assert model.objective_value == pytest.approx(1234.5630, abs=1e-6)


@pytest.fixture
def decimal_comma(tmp_path, monkeypatch):
    made = shutil.which("localedef") and subprocess.run(
        ["localedef", "-i", "pt_BR", "-f", "ISO-8859-1", str(tmp_path / "pt_BR")], capture_output=True
    )
    if not made or made.returncode:
        pytest.skip("the system's locale sources are not installed")
    monkeypatch.setenv("LOCPATH", str(tmp_path))
    before = locale.setlocale(locale.LC_NUMERIC)
    locale.setlocale(locale.LC_NUMERIC, "pt_BR")
    yield
    locale.setlocale(locale.LC_NUMERIC, before)


def test_cbc_runs_with_a_decimal_point_and_the_locale_comes_back(decimal_comma):
    marks = set()

    def follow(progress):
        marks.add(locale.localeconv()["decimal_point"])
        return True

    cbc.optimize(market_split(), 60, follow)
    test_a_solution_in_the_seventh_digit_under_the_cutoff_is_found()
    assert (marks, locale.localeconv()["decimal_point"]) == ({"."}, ",")


class Cuts(cbc.CutGenerator):
    def __init__(self, action):
        super().__init__()
        self.action = action

    def separate(self, node, depth, npass):
        self.action()


def interrupt():
    signal.raise_signal(signal.SIGINT)


@pytest.mark.parametrize(
    ("action", "error"), [(lambda: 1 / 0, ZeroDivisionError), (interrupt, KeyboardInterrupt)]
)
def test_what_is_raised_in_the_cut_callback_comes_out(action, error):
    model = market_split()
    model.cuts_generator = Cuts(action)
    with pytest.raises(error):
        cbc.optimize(model, 600, lambda progress: False)


def test_ctrl_c_in_python_mips_own_part_of_the_callback_comes_out(monkeypatch):
    wrap, model = mip.cbc.ModelOsi, market_split()
    monkeypatch.setattr(mip.cbc, "ModelOsi", lambda osi: interrupt() or wrap(osi))
    model.cuts_generator = Cuts(lambda: None)
    before = signal.getsignal(signal.SIGINT)
    with pytest.raises(KeyboardInterrupt):
        cbc.optimize(model, 600, lambda progress: False)
    assert signal.getsignal(signal.SIGINT) is before


def test_a_search_that_the_clock_cut_short_proves_nothing():
    model = two_ways(1000.0)
    cbc.set_cutoff(model, 10.0)
    assert cbc.optimize(model, 0.0, lambda progress: False) == mip.OptimizationStatus.OTHER


@pytest.mark.skipif(sys.platform != "linux", reason="the loader's words are Linux's")
def test_without_cbc_the_search_makes_the_plan_and_the_cause_is_given(tmp_path):
    api.save(tmp_path / "case.xlsx", small_case())
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib" / "libCbc.so").write_text("not a library")
    broken = {"PMIP_CBC_LIBRARY": str(tmp_path / "lib" / "libCbc.so"), "XDG_STATE_HOME": str(tmp_path)}
    words = [sys.executable, "-m", "pdp_desktop", "solve", str(tmp_path / "case.xlsx"), "--json", "-"]
    ran = subprocess.run(words, env=os.environ | broken, capture_output=True, text=True, check=True)
    report = json.loads(ran.stdout)
    assert (report["status"], report["cost"], report["bound"]) == ("feasible", 2950, None)
    for said in (ran.stderr, (tmp_path / "pdp-desktop" / "pdp.log").read_text()):
        assert "CBC cannot be loaded" in said and "file too short" in said


def test_a_model_can_be_dropped_while_cffi_holds_its_lock():
    script = (
        "import gc, mip.cbc; from solver.engine import cbc; cbc.load(); model = cbc.new_model()\n"
        "with mip.cbc.ffi._lock: del model; gc.collect()"
    )
    assert subprocess.run([sys.executable, "-c", script], timeout=120, check=False).returncode == 0
