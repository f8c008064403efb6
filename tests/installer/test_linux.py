import os
import shutil
import subprocess
import sys

import pytest

from installer.build import linux_archive

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the scripts are for Linux")


@pytest.fixture
def home(tmp_path):
    """With the archive of a stand-in program unpacked in it."""
    bundle, home = tmp_path / "pdp-desktop", tmp_path / "João da $ilva"
    (bundle / "_internal/pdp_desktop/resources").mkdir(parents=True)
    (bundle / "_internal/pdp_desktop/resources/icon.svg").write_text("<svg/>")
    (bundle / "pdp").write_text("#!/bin/sh\necho planning\n")
    (bundle / "pdp").chmod(0o700)
    (bundle / "licences").mkdir()
    home.mkdir()
    subprocess.run(["tar", "-xf", linux_archive(bundle), "-C", home], check=True)
    return home


def run(home, program):
    return subprocess.check_output([home / program], env={"HOME": home, "PATH": os.defpath}, text=True)


def files(home):
    return {path.name for path in (home / ".local").rglob("*") if not path.is_dir()}


def test_the_install_outlives_the_archive_and_has_a_menu_entry(home):
    run(home, "pdp-desktop/install.sh")
    shutil.rmtree(home / "pdp-desktop")
    assert run(home, ".local/bin/pdp") == "planning\n"
    entry = (home / ".local/share/applications/pdp-desktop.desktop").read_text("utf-8")
    assert f'Exec="{home.parent}/João da \\\\$ilva/.local/lib/pdp-desktop/pdp" %f\n' in entry
    assert (home / ".local/share/icons/hicolor/scalable/apps/pdp-desktop.svg").exists()


def test_an_upgrade_keeps_nothing_of_the_old_version(home):
    run(home, "pdp-desktop/install.sh")
    (home / ".local/lib/pdp-desktop/_internal/old.so").touch()
    run(home, "pdp-desktop/install.sh")
    assert "old.so" not in files(home)


def test_installing_the_installed_copy_keeps_it(home):
    run(home, "pdp-desktop/install.sh")
    run(home, ".local/lib/pdp-desktop/install.sh")
    assert run(home, ".local/bin/pdp") == "planning\n"


def test_the_uninstall_leaves_only_the_planners_own_files(home):
    run(home, "pdp-desktop/install.sh")
    (home / ".local/share/pdp-desktop/recovery").mkdir(parents=True)
    (home / ".local/share/pdp-desktop/recovery/unsaved.zip").touch()
    (home / ".local/lib/pdp-desktop/january.xlsx").touch()
    run(home, "pdp-desktop/install.sh")
    run(home, ".local/lib/pdp-desktop/uninstall.sh")
    assert files(home) == {"unsaved.zip", "january.xlsx"}


def test_another_program_called_pdp_is_left_alone(home):
    (home / ".local/bin").mkdir(parents=True)
    (home / ".local/bin/pdp").write_text("another")
    assert "left alone" in run(home, "pdp-desktop/install.sh")
    run(home, ".local/lib/pdp-desktop/uninstall.sh")
    assert (home / ".local/bin/pdp").read_text() == "another"


@pytest.mark.parametrize("status", [0, 2])
def test_the_install_compiles_the_solver_and_stands_if_that_fails(home, status):
    (home / "pdp-desktop/pdp").write_text(f'#!/bin/sh\necho "$0 $*" > "$HOME/ran"\nexit {status}\n')
    run(home, "pdp-desktop/install.sh")
    assert (home / "ran").read_text("utf-8") == f"{home}/.local/lib/pdp-desktop/pdp compile\n"
    assert (home / ".local/bin/pdp").exists()
