"""A whole case in another format."""

import shutil
from dataclasses import replace
from datetime import datetime, timedelta

import openpyxl
import pytest
from openpyxl.styles import Font

from pdp_desktop import api
from pdp_desktop.workbook.saving import converting
from tests.cases import at, small_case
from tests.workbook.books import BEST, book, saved, through_libreoffice


@pytest.fixture(scope="module", params=["xls", "ods"])
def original(request, tmp_path_factory):
    cells = {"Demand I2": (at(72), "dd/mm/yyyy"), "Demand G2": timedelta(hours=5), "Demand D2": "=2*20000"}
    cells |= {"Demand F5": "=E5+1.5", "Demand G5": "=D5/3500", "Demand L1": "Buyer", "Demand L2": "Refinery"}
    cells |= {"CF B2": (0.6, "0%"), "Notes A1": '="=1+1"'}
    made = book(cells, CF=[["Ship", "T"], ["Big"]], Notes=[])
    made["Demand"]["A3"].font = Font(strike=True)
    folder = tmp_path_factory.mktemp(request.param)
    api.save(folder / "solved.xlsx", (file := api.read(saved(folder))).case, plan=BEST, original=file)
    made.defined_names.update(openpyxl.load_workbook(folder / "solved.xlsx").defined_names)
    plan = made.create_sheet("Plan")
    for line in [
        ("Ship", "Cargo", "Action"),
        *(("Big", s.cargo, s.action.value) for s in BEST.routes[0].stops),
    ]:
        plan.append(line)
    return through_libreoffice(saved(folder, made), request.param)


def test_it_reads_as_the_cells_show(original):
    file = api.read(original)
    first, second = file.case.cargoes
    assert (first.volume, first.load_hours, second) == (40_000, 5, small_case().cargoes[1])
    assert first.discharge_window.closes == datetime(2027, 1, 7, 23, 59, 59)
    assert (list(file.case.draft_limits.values()), file.plan) == ([60], BEST)
    notes = "\n".join(map(str, file.notes))
    assert "Demand A3: a struck-through row" in notes and "Demand F5: a spare row" in notes
    assert "the plan is stale" in notes


def test_it_is_saved_as_xlsx_with_the_planners_values(original, tmp_path):
    file, before = api.read(original), original.read_bytes()
    edited = replace(file.case, cargoes=(file.case.cargoes[0], replace(file.case.cargoes[1], volume=45_000)))
    notes = api.save(tmp_path / "new.xlsx", edited, plan=BEST, original=file)
    assert "but not its formulas" in notes[0]
    assert (api.read(tmp_path / "new.xlsx").case, original.read_bytes()) == (edited, before)
    new = openpyxl.load_workbook(tmp_path / "new.xlsx")
    assert (new["Demand"]["L2"].value, new["Notes"]["A1"].value, new["Notes"]["A1"].data_type) == (
        "Refinery", "=1+1", "s"
    )  # fmt: skip


def test_it_is_never_written_over_whatever_its_name(original, tmp_path):
    for path in (original, shutil.copy(original, tmp_path / "misnamed.xlsx")):
        file = api.read(path)
        with pytest.raises(api.SaveError):
            api.save(path, file.case, original=file)
        assert path.read_bytes() == original.read_bytes()


def test_a_copy_that_would_read_otherwise_gives_way_to_the_case_alone(original, tmp_path, monkeypatch):
    monkeypatch.setattr(converting, "_fill", lambda *_: None)
    file = api.read(original)
    assert "the case alone" in api.save(tmp_path / "new.xlsx", file.case, original=file)[0]
    assert api.read(tmp_path / "new.xlsx").case == file.case
