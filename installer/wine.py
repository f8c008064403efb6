"""The Windows setup program under Wine. Stand-in files take the place of the bundle, which needs Windows."""

import os
import subprocess
from pathlib import Path

from installer.build import windows_setup
from installer.workstation import require, until

KEY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\PDP Desktop"
STAND_INS = ("pdp.exe", "pdp-desktop.exe", "_internal/solver/jit.py", "licences/README.txt")


def try_setup(folder: Path, display: str) -> None:
    bundle, prefix = folder / "pdp-desktop", folder / "prefix"
    for name in STAND_INS:
        (bundle / name).parent.mkdir(parents=True, exist_ok=True)
        (bundle / name).write_text(name, encoding="utf-8")
    setup = windows_setup(bundle)
    variables = {"WINEPREFIX": str(prefix), "WINEDLLOVERRIDES": "mscoree,mshtml=", "WINEDEBUG": "-all"}
    variables |= {"USER": "João da Silva", "DISPLAY": display, "LANG": "C.UTF-8"}

    def wine(*command: str | Path) -> int:
        quiet = subprocess.DEVNULL
        environment = os.environ | variables
        return subprocess.call(["wine", *command], env=environment, stdout=quiet, stderr=quiet, timeout=300)

    require(wine(setup, "/S") == 0, "The setup program failed")
    (program,) = prefix.glob("drive_c/users/*/AppData/Local/Programs/PDP Desktop")
    (shortcut,) = prefix.glob("drive_c/users/*/AppData/Roaming/**/Start Menu/Programs/PDP Desktop.lnk")
    require(all((program / name).exists() for name in STAND_INS), "A file was not installed")
    require(wine("reg", "query", KEY) == 0, "It is not in the list of installed programs")

    outdated, workbook = program / "_internal" / "outdated.dll", program / "plan.xlsx"
    outdated.touch()
    workbook.touch()
    require(wine(setup, "/S") == 0 and not outdated.exists(), "An upgrade kept a file of the old version")

    wine(program / "uninstall.exe", "/S")
    until(lambda: wine("reg", "query", KEY) != 0, "the uninstaller")
    require(list(program.iterdir()) == [workbook], "The uninstaller must leave the workbook and nothing else")
    require(not shortcut.exists(), "The Start menu entry is still there")
    print(f"Installed, upgraded and uninstalled in {program.relative_to(prefix)}")
