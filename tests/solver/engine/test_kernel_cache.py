import importlib
import subprocess
import sys
from types import SimpleNamespace

import pytest

from solver.engine import kernel_cache
from solver.warm_up import PARTS, warm_up

FILES = {
    "__init__.py": "",
    "rates.py": "RATE = 2\n",
    "steps.py": "from fares.rates import RATE\nfrom solver.engine.jit import step\n"
    "@step\ndef charged(miles):\n    return RATE * miles\n",
    "fare.py": "from fares import steps\nfrom solver.engine.jit import kernel\n"
    "@kernel\ndef fare(miles):\n    return steps.charged(miles)\n",
}


@pytest.fixture
def package(tmp_path, monkeypatch):
    (tmp_path / "fares").mkdir()
    for name, text in FILES.items():
        (tmp_path / "fares" / name).write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "kernels"))
    return tmp_path / "fares"


def new_run(miles=10):
    """The fare, and whether its kernel came from the cache."""
    kernel_cache._sources.cache_clear()
    try:
        fare = importlib.import_module("fares.fare").fare
        return fare(miles), bool(fare.stats.cache_hits)
    finally:
        for name in [name for name in sys.modules if name.partition(".")[0] == "fares"]:
            del sys.modules[name]


def kept(package):
    return list((package.parent / "kernels").iterdir())


def test_a_kernel_is_compiled_once_for_each_signature_and_nothing_is_written_beside_it(package):
    assert [new_run(), new_run(), new_run(0.25), new_run()] == [
        (20, False),
        (20, True),
        (0.5, False),
        (20, True),
    ]
    assert {path.name for path in package.iterdir()} == set(FILES)


def test_a_change_two_imports_away_is_never_answered_with_old_code(package):
    new_run()
    (package / "rates.py").write_text("RATE = 3\n")
    assert new_run() == (30, False)


def test_a_change_to_a_module_that_it_does_not_import_costs_nothing(package):
    new_run()
    (package / "other.py").write_text("RATE = 3\n")
    assert new_run() == (20, True)


def test_another_processor_does_not_get_this_ones_code(package, monkeypatch):
    new_run()
    monkeypatch.setattr("numba.core.codegen.CPUCodegen.magic_tuple", lambda _: ("x86_64", "older", ""))
    assert new_run() == (20, False)


def test_a_damaged_file_is_replaced(package):
    new_run()
    (path,) = kept(package)
    path.write_bytes(path.read_bytes()[:-100])
    assert [new_run(), new_run()] == [(20, False), (20, True)]


def test_kernels_run_without_a_usable_folder(package, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(package / "rates.py" / "kernels"))
    assert [new_run(), new_run()] == [(20, False), (20, False)]


def test_old_versions_do_not_pile_up(package, monkeypatch):
    monkeypatch.setattr(kernel_cache, "KEPT", 2)
    for rate in range(4):
        (package / "rates.py").write_text(f"RATE = {rate}\n")
        new_run()
    assert len(kept(package)) == 2
    assert new_run() == (30, True)


@pytest.mark.parametrize(
    "gone", ["numba.core.compiler.CompileResult._rebuild", "numba.core.codegen.CPUCodegen.magic_tuple"]
)
def test_a_changed_private_call_costs_a_compilation(package, monkeypatch, caplog, gone):
    new_run()
    monkeypatch.setattr(gone, lambda: None)
    with caplog.at_level("INFO", "solver"):
        assert new_run() == (20, False)
    assert "fares.fare.fare is not cached" in caplog.text and "TypeError" in caplog.text


def test_a_moved_private_module_costs_a_compilation(package, monkeypatch):
    monkeypatch.setitem(sys.modules, "numba.core.serialize", None)
    assert [new_run(), new_run()] == [(20, False), (20, False)]


def test_a_dispatcher_that_uses_its_cache_otherwise_gets_none():
    changed = SimpleNamespace(_cache=SimpleNamespace(new_question=lambda: "its own answer"))
    kernel_cache.keep_compiled(changed, new_run)
    assert changed._cache.load_overload("signature", "context", "more", also=1) is None
    assert changed._cache.save_overload("signature") is None
    assert changed._cache.new_question() == "its own answer"
    without = SimpleNamespace()
    kernel_cache.keep_compiled(without, new_run)
    assert vars(without) == {}


def test_every_cached_kernel_runs_without_the_rest_of_the_compiler():
    warm_up(PARTS)
    code = "import sys; from solver.warm_up import *; print(is_warm(PARTS), 'numba.np.linalg' in sys.modules)"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert run.stdout.split() == ["True", "False"]
