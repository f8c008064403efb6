"""The command as a process of its own, with the real solver."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from pdp_desktop import api
from pdp_desktop.assets import resource
from tests.cases import small_case

ROOT = Path(__file__).parents[2]


def python(*arguments, **options):
    paths = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    return subprocess.Popen(
        [sys.executable, *map(str, arguments)],
        env=os.environ | {"PYTHONPATH": paths, "PYTHONUTF8": "1"},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        **options,
    )


def test_a_solve_imports_no_heavy_library_and_prints_only_json(case_file):
    script = (
        "import sys; from pdp_desktop.cli import main; assert 'solver' not in sys.modules; "
        "status = main(sys.argv[1:]); assert not {'PySide6', 'pandas', 'numba', 'mip'} & set(sys.modules); "
        "sys.exit(status)"
    )
    with python("-c", script, "solve", case_file, "--json", "-", "--out", "plan.xlsx") as process:
        out, err = process.communicate(timeout=400)
    assert process.returncode == 0, err
    assert (json.loads(out)["status"], json.loads(out)["cost"]) == ("optimal", 2950)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a process group")
def test_ctrl_c_still_writes_the_best_plan():
    flags = [
        "--method",
        "heuristic",
        "--time-limit",
        600,
        "--events",
        "-",
        "--json",
        "out.json",
        "--out",
        "p.xlsx",
    ]
    with python(
        "-m", "pdp_desktop", "solve", resource("example.xlsx"), *flags, start_new_session=True
    ) as process:
        first = json.loads(process.stdout.readline())
        os.killpg(process.pid, signal.SIGINT)
        _, err = process.communicate(timeout=120)
    assert process.returncode == 0 and "Traceback" not in err
    result, saved = json.loads(Path("out.json").read_text()), api.read("p.xlsx")
    assert result["status"] == "feasible" and result["cost"] <= first["cost"]
    assert api.check(saved.case, saved.plan).cost.total == pytest.approx(result["cost"])


def test_the_self_test_passes():
    with python("-m", "pdp_desktop", "self-test") as process:
        out, err = process.communicate(timeout=600)
    assert process.returncode == 0, out + err
    assert all(f"ok      {step}" in out for step in ("method auto", "method arcs", "workbook", "window"))


def test_the_api_solves_in_process():
    assert api.solve(small_case()).cost == 2950
