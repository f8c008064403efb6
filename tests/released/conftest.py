import json
import shutil
from pathlib import Path

import pytest

from tests.cli.conftest import folder, pdp  # noqa: F401

HERE = Path(__file__).parent


@pytest.fixture(scope="session")
def recorded():
    return json.loads((HERE / "recorded.json").read_text())


@pytest.fixture(autouse=True)
def workbooks(tmp_path):
    for path in HERE.glob("*.xlsx"):
        shutil.copy(path, tmp_path)
