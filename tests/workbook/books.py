"""Synthetic workbooks as a planner might keep them."""

import shutil
import subprocess
import zipfile

import openpyxl
import pytest

from pdp_desktop.spreadsheet.faults import WorkbookError
from pdp_desktop.workbook.reading.opening import read_workbook
from solver.check import check
from solver.result import Result, Sample
from tests.cases import at, plan

BEST = plan(Big="+C1 +C2 -C1 -C2")


def rows():
    """tests.cases.small_case in the clean layout."""
    return {
        "Fleet": [
            ["Ship", "Capacity (m3)", "Fuel sailing (t/day)", "Fuel idle (t/day)", "DP", "Start site",
             "Available from"],
            ["Big", 100_000, 34, 10, "yes", "T", at(0)],
            ["Small", 50_000, 17, 5, "no", "T", at(0)],
        ],
        "Demand": [
            ["Cargo", "Platform", "Terminal", "Volume (m3)", "Load from", "Load until", "Load hours",
             "Discharge from", "Discharge until", "Discharge hours", "Spot cost"],
            ["C1", "P1", "T", 40_000, at(10), at(20), 5, at(20), at(80), 4],
            ["C2", "P2", "T", 50_000, at(15), at(40), 5, at(20), at(80), 4],
        ],
        "Sites": [
            ["Site", "Type", "Latitude", "Longitude", "Berthing cost", "DP"],
            ["T", "terminal", -23.8, -45.39, 500],
            ["P1", "platform", -25.0, -44.1, 100, "yes"],
            ["P2", "platform", -25.2, -44.4, 100, "no"],
        ],
        "A": [["Ship", "T", "P1", "P2"], ["Big", 0, 0, 0], ["Small", 0, 0, 0]],
        "Distances": [["From", "T", "P1", "P2"], ["T", 0, 100, 100], ["P1", None, 0, 20], ["P2"]],
        "Settings": [
            ["Setting", "Value"], ["Speed (kn)", 10], ["Fuel price (per t)", 100],
            ["Platform change penalty", 50],
        ],
    }  # fmt: skip


def book(cells=None, **sheets):
    """`sheets` replace whole sheets; `cells` maps "Demand D2" to a value, or to a value and its format."""
    made = openpyxl.Workbook()
    made.remove(made.active)
    for title, lines in (rows() | sheets).items():
        if lines is not None:
            sheet = made.create_sheet(title)
            for line in lines:
                sheet.append(line)
    for place, value in (cells or {}).items():
        title, cell = place.split()
        if isinstance(value, tuple):
            value, made[title][cell].number_format = value
        made[title][cell] = value
    return made


def saved(folder, made=None, name="case.xlsx"):
    (made or book()).save(folder / name)
    return folder / name


def opened(folder, cells=None, **sheets):
    return read_workbook(saved(folder, book(cells, **sheets)))


def complaints(folder, cells=None, **sheets):
    try:
        return [str(fault) for fault in opened(folder, cells, **sheets).faults]
    except WorkbookError as error:
        return [str(fault) for fault in error.faults]


def solved(case, best=BEST):
    cost = check(case, best).cost.total
    history = (Sample(0.1, cost * 1.2, None), Sample(0.4, cost, cost))
    return Result(plan=best, cost=cost, bound=cost, seconds=0.5, history=history)


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def repack(path, contents):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in contents.items():
            archive.writestr(name, data)


def through_libreoffice(path, kind="xlsx"):
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    out = path.parent / "libreoffice"
    profile = f"-env:UserInstallation={(path.parent.parent / 'libreoffice-profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", kind, "--outdir", str(out), str(path)]
    subprocess.run(command, check=True, capture_output=True, timeout=180)
    return out / f"{path.stem}.{kind}"
