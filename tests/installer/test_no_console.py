import json
import os
import subprocess
import sys

import pytest

from installer.contents import ROOT
from pdp_desktop import api
from tests.cases import small_case


@pytest.mark.skipif(sys.platform == "win32", reason="closes the streams through sh")
@pytest.mark.parametrize("closed", [">&- 2>&-", "<&- >&- 2>&-"])
def test_a_solve_needs_no_standard_streams(closed, tmp_path):
    case, result = tmp_path / "case.xlsx", tmp_path / "result.json"
    api.save(case, small_case())
    command = [sys.executable, "-m", "pdp_desktop", "solve", case, "--json", result]
    environment = os.environ | {"XDG_STATE_HOME": str(tmp_path)}
    subprocess.run(["sh", "-c", f'exec "$@" {closed}', "sh", *command], cwd=ROOT, env=environment, check=True)
    assert json.loads(result.read_text())["status"] == "optimal"
