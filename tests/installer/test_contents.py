import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import cbcbox
import pytest

from installer import contents
from installer.build import windows_setup
from installer.contents import ROOT


def test_the_wheel_lists_every_package():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]["packages"]
    modules = [path for name in ("solver", "pdp_desktop") for path in (ROOT / name).rglob("*.py")]
    packages = {".".join(path.parent.relative_to(ROOT).parts) for path in modules}
    assert set(listed) == packages | {"pdp_desktop.docs", "pdp_desktop.resources"}


def test_the_bundle_has_the_manual_the_resources_and_the_kernels_sources():
    places = {Path(place).as_posix() for place, _, _ in contents.own_files()}
    assert {
        "pdp_desktop/docs/first-plan.md",
        "pdp_desktop/docs/images/window.png",
        "pdp_desktop/resources/coastline.npz",
        "pdp_desktop/resources/coastline-licence.txt",
        "pdp_desktop/resources/ports.csv",
        "pdp_desktop/resources/ports-licence.txt",
        "solver/search/moves.py",
    } <= places


@pytest.mark.skipif(sys.platform != "linux", reason="Linux's library names")
@pytest.mark.parametrize("build", contents.CBC_BUILDS)
def test_the_chosen_files_are_enough_to_load_cbc(build, tmp_path):
    files = contents.cbc_files(Path(cbcbox.__file__).parent, windows=False)
    assert not any("debug" in place for place, _, _ in files)
    for place, source, _ in files:
        if Path(place).parts[1] == build:
            shutil.copy(source, tmp_path)
    linked = subprocess.check_output(["ldd", tmp_path / "libCbc.so"], text=True)
    assert "not found" not in linked
    assert f"{tmp_path}/libClp.so.0" in linked


def test_a_library_goes_with_the_last_plugin_that_needs_it():
    links = {
        "PySide6/Qt/plugins/platforms/libqxcb.so": ["libQt6XcbQpa.so.6"],
        "PySide6/Qt/plugins/platforms/libqvnc.so": ["libQt6Network.so.6"],
        "PySide6/Qt/lib/libQt6XcbQpa.so.6": ["libxcb-cursor.so.0"],
        "PySide6/Qt/lib/libQt6Network.so.6": ["libkrb5.so.3"],
        "libxcb-cursor.so.0": [],
        "libkrb5.so.3": [],
        "libpython3.11.so.1.0": [],
    }
    kept = contents.needed([(place, place, "BINARY") for place in links], links.__getitem__)
    assert {Path(place).name for place, _, _ in kept} == {
        "libqxcb.so",
        "libQt6XcbQpa.so.6",
        "libxcb-cursor.so.0",
        "libpython3.11.so.1.0",
    }


def test_the_bundle_can_print():
    assert "PySide6.QtPrintSupport" not in contents.UNUSED_MODULES
    assert contents.is_wanted(("PySide6/Qt/plugins/printsupport/libcupsprintersupport.so", "", "BINARY"))


@pytest.mark.skipif(not shutil.which("makensis"), reason="NSIS is not installed")
def test_the_windows_script_compiles_without_a_warning(tmp_path):
    (tmp_path / "the bundle").mkdir()
    (tmp_path / "the bundle" / "pdp.exe").write_text("stand-in")
    assert windows_setup(tmp_path / "the bundle").read_bytes().startswith(b"MZ")
