"""Edits go back into the layout that the planner keeps."""

from dataclasses import replace
from datetime import time

import openpyxl
import pytest

from pdp_desktop import api
from pdp_desktop.tables.units import BARREL
from solver.case import Window
from tests.cases import at
from tests.workbook.books import book, saved
from tests.workbook.reading.test_layouts import MIXED, TIMES, UNITS, demand


@pytest.mark.parametrize("layout", ["Time", "Hora", "no heading", "four digits"])
def test_times_and_units_are_written_in_their_own_columns(tmp_path, layout):
    path = saved(tmp_path, book(Demand=demand(D=MIXED, F=TIMES[layout])))
    file = api.read(path)
    second = replace(file.case.cargoes[1], volume=45_000, load_window=Window(at(15), at(49.5)))
    third = replace(second, name="C3", load_window=Window(at(15), at(48)))
    api.save(path, replace(file.case, cargoes=(second, third)), original=file)
    assert api.read(path).case.cargoes == (second, third)
    assert [line[3:5] + line[6:8] for line in openpyxl.load_workbook(path)["Demand"].values][1:] == [
        (45, "mil m³", at(48), time(1, 30)),
        (45, "mil m³", at(48), time(0)),
    ]


def test_a_row_that_is_not_edited_keeps_its_unit(tmp_path):
    file = api.read(path := saved(tmp_path, book(Demand=demand(D=MIXED))))
    cargoes = tuple(replace(cargo, load_hours=6) for cargo in file.case.cargoes)
    api.save(path, replace(file.case, cargoes=cargoes), original=file)
    sheet = openpyxl.load_workbook(path)["Demand"]
    assert (sheet["D3"].value, sheet["E3"].value) == (pytest.approx(50_000 / BARREL), "bbl")


@pytest.mark.parametrize("layout", ["above", "title", "footnote"])
def test_a_figure_is_written_in_the_unit_that_the_sheet_states(tmp_path, layout):
    file = api.read(path := saved(tmp_path, book(Demand=UNITS[layout])))
    cargoes = (*file.case.cargoes, replace(file.case.cargoes[0], name="C3", volume=45_000))
    api.save(path, replace(file.case, cargoes=cargoes), original=file)
    assert [line[3] for line in openpyxl.load_workbook(path)["Demand"].values if line[0] == "C3"] == [45]
