import os
import subprocess
import sys

import pytest

from installer.contents import ROOT
from pdp_desktop.desktop import qt_files

VARIABLES = ("DISPLAY", "WAYLAND_DISPLAY", "XDG_SESSION_TYPE", "QT_QPA_PLATFORM")


@pytest.fixture(autouse=True)
def no_display(monkeypatch, tmp_path):
    if sys.platform != "linux":
        pytest.skip("Linux's displays and libraries")
    for name in VARIABLES:
        monkeypatch.delenv(name, raising=False)
    for name in ("XDG_STATE_HOME", "XDG_DATA_HOME", "XDG_RUNTIME_DIR"):
        monkeypatch.setenv(name, str(tmp_path))


@pytest.fixture
def start():
    def run(**variables):
        command = [sys.executable, "-m", "pdp_desktop"]
        return subprocess.run(
            command, cwd=ROOT, env=os.environ | variables, capture_output=True, text=True, timeout=120
        )

    return run


@pytest.fixture
def lacking_plugin(tmp_path):
    """Qt's plugin for X, made to ask for two libraries that no machine has."""
    code = qt_files("xcb")[-1].read_bytes()
    code = code.replace(b"libxcb-icccm.so.4", b"libxcb-nomad.so.4").replace(
        b"libX11-xcb.so.1", b"libY11-x11.so.1"
    )
    (tmp_path / "lib").symlink_to(qt_files()[0].parent)
    plugin = tmp_path / "plugins" / "platforms" / "libqxcb.so"
    plugin.parent.mkdir(parents=True)
    plugin.write_bytes(code)
    return plugin
