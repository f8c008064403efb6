import os
import subprocess
import sys

import pytest

from installer.contents import ROOT

COMMAND = "import sys; from pdp_desktop.cli import {0}; sys.exit({0}())"


@pytest.mark.parametrize("own", ["solver.py", "solver/__init__.py"])
@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["-c", COMMAND.format("main"), "--version"], 2),
        (["-c", COMMAND.format("windowed")], 2),
        (["-m", "pdp_desktop", "--version"], 2),
        (["-c", "import pdp_desktop.api"], 1),
    ],
)
def test_a_users_own_solver_is_named_and_not_run(own, arguments, status, tmp_path):
    (tmp_path / own).parent.mkdir(exist_ok=True)
    (tmp_path / own).write_text("print('it ran')")
    variables = os.environ | {"PYTHONPATH": str(ROOT)}
    ran = subprocess.run(
        [sys.executable, *arguments], cwd=tmp_path, env=variables, capture_output=True, text=True
    )
    assert (ran.returncode, ran.stdout) == (status, "")
    assert f"{own.partition('/')[0]} hides PDP Desktop's own package" in ran.stderr.splitlines()[-1]
