"""Build the last commit in each form, and use it as a planner would. Run it as root, on Debian.

python -m installer.trial FOLDER [bundle] [wheel] [git] [setup]
"""

import argparse
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import openpyxl
import pandas
import psutil

from installer.contents import ROOT
from installer.wine import try_setup
from installer.workstation import Workstation, require, until, virtual_screen

FORMS = ("bundle", "wheel", "git", "setup")
PYTHON = "/usr/bin/python3"  # one that an ordinary user may run


def try_bundle(clone: Path, desk: Workstation, folder: Path) -> None:
    pip = _environment(folder / "builder", sys.executable)
    _call(*pip, "install", f"{clone}[bundle]")
    _call(folder / "builder" / "bin" / "python", "-m", "installer.build", cwd=clone)
    (archive,) = (clone / "dist").glob("*.tar.gz")
    _call("tar", "-xf", archive, "-C", folder)  # root's, so the planner cannot write to it
    unpacked = folder / "pdp-desktop"
    size = sum(path.lstat().st_size for path in unpacked.rglob("*"))
    print(f"Size: {archive.stat().st_size / 1e6:.0f} MB compressed, {size / 1e6:.0f} MB unpacked")
    try_commands(desk, unpacked / "pdp")

    shutil.rmtree(desk.home / ".cache" / "pdp-desktop")
    for step in ("install", "upgrade"):
        began = time.monotonic()
        desk.run(unpacked / "install.sh")
        print(f"Time to {step}: {time.monotonic() - began:.1f} s")
    local = desk.home / ".local"
    _call("desktop-file-validate", local / "share" / "applications" / "pdp-desktop.desktop")
    desk.run("chmod", "-R", "a-w", local / "lib" / "pdp-desktop")
    try_first_solve(desk, local / "bin" / "pdp")
    try_window(desk, local / "bin" / "pdp", folder)
    desk.run(local / "lib" / "pdp-desktop" / "uninstall.sh")
    left = {path.name for path in local.rglob("*") if not path.is_dir()}
    require(left <= {"pdp.log", "window.ini"}, f"The uninstaller left {left}")
    print("Installed, upgraded and uninstalled")


def try_package(source: str | Path, desk: Workstation, folder: Path) -> None:
    _call(*_environment(folder / "environment", PYTHON), "install", source)
    pdp = folder / "environment" / "bin" / "pdp"
    try_commands(desk, pdp)
    try_window(desk, pdp, folder)


def try_commands(desk: Workstation, pdp: Path) -> None:
    desk.run(pdp, "example", "case.xlsx")
    output = desk.run(pdp, "solve", "case.xlsx", "--time-limit", "3")  # it fails if cargo is left out
    require("only a first plan" in output, f"A solve without kernels did not say so:\n{output}")
    print(desk.run(pdp, "self-test"), end="")
    compiled = _kernels(desk)
    desk.run(pdp, "self-test", LANG="C")
    require(compiled and _kernels(desk) == compiled, "The kernels were not reused")
    desk.run(pdp, "self-test", NUMBA_CPU_NAME="generic", NUMBA_CPU_FEATURES="", CBCBOX_BUILD="generic")
    require(len(_kernels(desk)) == 2 * len(compiled), "Another processor did not get kernels of its own")
    print("Kernels: reused, and compiled afresh for another processor")

    demand = pandas.read_excel(desk.home / "case.xlsx", "Demand")
    demand.to_csv(desk.home / "demand.csv", index=False)
    demand.to_excel(desk.home / "demand.xlsx", index=False)
    profile = f"-env:UserInstallation={(desk.home.parent / 'office').as_uri()}"
    for kind in ("ods", "xls"):
        _call("soffice", profile, "--headless", "--convert-to", kind, "demand.xlsx", cwd=desk.home)
    for kind in ("csv", "ods", "xls"):
        desk.run(pdp, "check", "case.xlsx", "--demand", f"demand.{kind}")
    print("Read demand from .csv, .ods and .xls")


def try_first_solve(desk: Workstation, pdp: Path) -> None:
    compiled, began = _kernels(desk), time.monotonic()
    output = desk.run(pdp, "solve", "case.xlsx", "--gap", "0.05")
    require(compiled and _kernels(desk) == compiled, "The installer left kernels to compile")
    require("compiling" not in output, f"The first solve waited for the compiler:\n{output}")
    print(f"Time of the first solve, to a gap of 5 %: {time.monotonic() - began:.1f} s, with no compiling")


def try_window(desk: Workstation, pdp: Path, folder: Path) -> None:
    began = time.monotonic()
    program = desk.start(pdp)
    try:
        desk.focus("^PDP Desktop$")
        print(f"Time to start: {time.monotonic() - began:.1f} s until the window is on the screen")
        desk.press("alt+f", "x")
        desk.focus("^Example")
        (solver,) = until(lambda: _solvers(program.pid), "the solver's process")
        desk.press("F5")
        until(lambda: not solver.is_running(), "the end of the solve")
        desk.press("ctrl+e")
        desk.focus("^Export the plan")
        plan = desk.home / "plan.xlsx"
        desk.press("ctrl+a")
        desk.xdotool("type", str(plan.name))
        desk.press("Return")
        until(plan.exists, "the exported plan")
        desk.focus("^Example")
        desk.photograph(folder / "solved.png")
        desk.press("alt+h", "f")
        desk.focus("manual$")
        desk.photograph(folder / "manual.png")
    except SystemExit:
        desk.photograph(folder / "failed.png")
        raise
    finally:
        program.kill()
        print(program.communicate()[0], end="")
    desk.run(pdp, "check", plan)
    summary = {row[0]: row[1] for row in openpyxl.load_workbook(plan)["Summary"].values}
    require(summary["Status"] in ("optimal", "feasible"), f"The plan is {summary['Status']}")
    print(f"Opened the example, solved it ({summary['Status']}) and exported it. See {folder}/*.png")
    shutil.rmtree(desk.home / ".local" / "share" / "pdp-desktop" / "recovery", ignore_errors=True)


def _kernels(desk: Workstation) -> dict[Path, int]:
    return {path: path.stat().st_mtime_ns for path in desk.home.rglob("*.kernel")}


def _solvers(pid: int) -> list[psutil.Process]:
    return [child for child in psutil.Process(pid).children() if "--multiprocessing-fork" in child.cmdline()]


def _environment(folder: Path, python: str) -> list[str | Path]:
    _call(python, "-m", "venv", folder)
    return [folder / "bin" / "python", "-m", "pip"]


def _call(*command: str | Path, cwd: Path | None = None) -> None:
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, timeout=1800)
    require(done.returncode == 0, f"{command} ended with {done.returncode}:\n{done.stdout}{done.stderr}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a new folder outside the checkout, open to every user")
    parser.add_argument("forms", nargs="*", default=FORMS, help=f"of {', '.join(FORMS)}; all by default")
    args = parser.parse_args()
    if args.folder.exists() or not set(args.forms) <= set(FORMS) or os.geteuid():
        parser.error(f"run as root, with a folder that does not exist yet and forms among {FORMS}")
    os.umask(0o022)
    clone = args.folder.resolve() / "clone"
    _call("git", "clone", ROOT, clone)
    with virtual_screen() as display:
        for form in args.forms:
            print(f"== {form}", flush=True)
            folder = clone.with_name(form)
            if form == "setup":
                try_setup(folder, display)
                continue
            desk = Workstation(folder, display)
            if form == "bundle":
                try_bundle(clone, desk, folder)
            elif form == "wheel":
                _call(sys.executable, "-m", "pip", "wheel", "--no-deps", "-w", folder, clone)
                try_package(next(folder.glob("*.whl")), desk, folder)
            else:
                try_package(f"git+{clone.as_uri()}", desk, folder)
    print("Every trial passed.")


if __name__ == "__main__":
    main()
