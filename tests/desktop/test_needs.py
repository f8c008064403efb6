import shutil

import pytest

from installer.workstation import virtual_screen
from pdp_desktop.cli import main, self_test
from pdp_desktop.desktop import (
    DesktopError,
    debian_package,
    install_advice,
    missing_libraries,
    needs,
    qt_files,
    require_libraries,
    wanted_platforms,
)


def assert_refused(ran, cause, tmp_path):
    assert ran.returncode == 2, ran.stderr
    assert cause in ran.stderr and "pdp solve" in ran.stderr
    assert "Traceback" not in ran.stderr and "einstall" not in ran.stderr
    assert cause in (tmp_path / "pdp-desktop" / "pdp.log").read_text()


@pytest.mark.parametrize(
    ("variables", "cause"),
    [
        ({}, "there is no display"),
        ({"DISPLAY": ""}, "there is no display"),
        ({"QT_QPA_PLATFORM": "nonsense"}, "QT_QPA_PLATFORM=nonsense"),
    ],
)
def test_without_a_display_it_points_to_solve(start, variables, cause, tmp_path):
    assert_refused(start(**variables), cause, tmp_path)


@pytest.mark.parametrize(("platform", "variable"), [("xcb", "DISPLAY"), ("wayland", "WAYLAND_DISPLAY")])
def test_a_display_that_does_not_answer_is_named(start, platform, variable, tmp_path):
    missing = missing_libraries(qt_files(platform))  # on a machine that lacks one, that comes first
    cause = missing[0] if missing else f"no display at {variable}=gone"
    assert_refused(start(**{variable: "gone"}), cause, tmp_path)


def test_a_library_that_qt_needs_to_be_imported_is_named(start, tmp_path):
    (tmp_path / "libEGL.so.1").write_text("cut short")
    ran = start(QT_QPA_PLATFORM="offscreen", LD_LIBRARY_PATH=str(tmp_path))
    assert_refused(ran, "libEGL.so.1", tmp_path)


@pytest.mark.skipif(not shutil.which("Xvfb"), reason="Xvfb is not installed")
def test_a_machine_without_a_font_is_told_so(start, tmp_path):
    if missing_libraries(qt_files("xcb")):
        pytest.skip("Qt cannot use X here")
    (tmp_path / "fonts.conf").write_text("<fontconfig/>")
    with virtual_screen() as display:
        ran = start(DISPLAY=display, FONTCONFIG_FILE=str(tmp_path / "fonts.conf"))
    assert_refused(ran, "no font", tmp_path)


@pytest.fixture
def bare_debian(lacking_plugin, monkeypatch):
    monkeypatch.setattr(needs, "qt_files", lambda platform: [lacking_plugin] if platform == "xcb" else [])
    which = shutil.which
    monkeypatch.setattr(shutil, "which", lambda name, **how: name == "apt-get" or which(name, **how))
    monkeypatch.setattr("os.geteuid", lambda: 1000)
    monkeypatch.setenv("DISPLAY", "unused")


def test_every_missing_library_is_named_with_the_command(bare_debian, capsys):
    assert main([]) == 2
    err = capsys.readouterr().err
    command = next(line.split() for line in err.splitlines() if "sudo apt-get install" in line)
    assert "libxcb-nomad.so.4" in err and "libY11-x11.so.1" in err
    assert {"libxcb-nomad4", "liby11-x11-1"} <= set(command)


def test_the_self_test_does_not_pass_where_the_window_would_not_open(bare_debian, monkeypatch, capsys):
    monkeypatch.setattr(self_test, "_passes", lambda name, step: True)
    assert main(["self-test"]) == 2
    assert "libxcb-nomad4" in capsys.readouterr().err


def test_one_platform_that_loads_is_enough(bare_debian):
    require_libraries(["xcb", "wayland"])
    with pytest.raises(DesktopError):
        require_libraries(["xcb"])


def test_without_ldd_the_first_is_still_named(lacking_plugin, monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda name: str(lacking_plugin.with_name("absent")))
    assert len(missing_libraries([lacking_plugin])) == 1


@pytest.mark.parametrize(
    ("manager", "advice"),
    [
        ("dnf", "dnf install 'libEGL.so.1()(64bit)'"),
        ("zypper", "zypper install"),
        ("other", "package manager"),
    ],
)
def test_other_systems_get_their_own_command(manager, advice, monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda name, **_: name == manager)
    assert advice in install_advice(["libEGL.so.1"])


def test_debians_names():
    names = {
        "libxcb-icccm.so.4": "libxcb-icccm4",
        "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
        "libEGL.so.1": "libegl1",
        "libdbus-1.so.3": "libdbus-1-3",
        "libgcc_s.so.1": "libgcc-s1",
        "libgthread-2.0.so.0": "libglib2.0-0",
    }
    assert {library: debian_package(library) for library in names} == names


@pytest.mark.parametrize(
    ("variables", "platforms"),
    [
        ({"DISPLAY": ":0", "WAYLAND_DISPLAY": "wayland-0"}, ["xcb", "wayland"]),
        ({"XDG_SESSION_TYPE": "wayland"}, ["wayland"]),
        ({"DISPLAY": ":0", "QT_QPA_PLATFORM": "Wayland;vnc:size=800x600"}, ["wayland", "vnc"]),
    ],
)
def test_the_platforms_that_qt_will_try(variables, platforms, monkeypatch):
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    assert wanted_platforms() == platforms
