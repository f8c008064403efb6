import multiprocessing
import threading

import pytest
from PySide6.QtWidgets import QFileDialog

from pdp_desktop.gui.preferences import Preferences
from pdp_desktop.tables.from_case import tables_from_case
from pdp_desktop.workbook.saving.save import save_workbook
from tests.cases import small_case
from tests.gui.planner import Planner


@pytest.fixture
def preferences(tmp_path):
    return Preferences(tmp_path / "preferences")


@pytest.fixture
def picked(monkeypatch):
    """The files that the planner will pick, in order. The system's own dialog cannot be driven."""
    paths = []
    for name in ("getOpenFileName", "getSaveFileName"):
        monkeypatch.setattr(QFileDialog, name, lambda *_: (str(paths.pop(0)), ""))
    return paths


@pytest.fixture
def planner(qtbot, preferences, picked):
    planner = Planner(qtbot, preferences)
    yield planner
    planner.leave()
    assert not planner.unexpected
    assert not planner.answers
    assert not multiprocessing.active_children()
    assert "pdp-relay" not in [thread.name for thread in threading.enumerate()]


@pytest.fixture
def small(planner):
    planner.start_with(small_case())
    return planner


@pytest.fixture
def workbook(tmp_path):
    path = tmp_path / "case.xlsx"
    save_workbook(path, tables_from_case(small_case()))
    return path
