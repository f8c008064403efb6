"""Stored values that may not be what their formulas give."""

import re

import openpyxl
import pytest

from pdp_desktop.tables.layout import DEMAND
from pdp_desktop.workbook.reading.opening import read_workbook
from tests.workbook.books import book, parts, repack, saved, through_libreoffice
from tests.workbook.excel_rules import assert_excel_opens
from tests.workbook.saving.test_save import resave

DEMAND_PART, BOOK_PART = "xl/worksheets/sheet2.xml", "xl/workbook.xml"


def with_formula(folder, formula, value=40_000, calculation=None):
    """Demand D2 is the formula, Mine A1 repeats Demand G2, and the name Hours stands for Mine A1."""
    made = book({"Demand D2": f"={formula}", "Demand D3": "=50000"}, Mine=[["=Demand!G2"]])
    made.defined_names["Hours"] = openpyxl.workbook.defined_name.DefinedName("Hours", attr_text="Mine!$A$1")
    contents = parts(path := saved(folder, made))
    for part, values in ((DEMAND_PART, (value, 50_000)), ("xl/worksheets/sheet7.xml", (5,))):
        for stored in values:
            contents[part] = re.sub(rb"<v ?/>|<v></v>", b"<v>%d</v>" % stored, contents[part], count=1)
    calculation = calculation or b'<calcPr calcId="191029"/>'
    repack(path, contents | {BOOK_PART: re.sub(rb"<calcPr[^>]*>", calculation, contents[BOOK_PART])})
    return read_workbook(path)


def warned(workbook):
    return [note.place for note in workbook.notes if note.warning]


@pytest.mark.parametrize(
    "formula",
    [
        "G2*8000",
        "Mine!A1*8000",
        "hours*8000",
        "SUM(G:G)*4000",
        "T[[#This Row],[Load hours]]*8000",
        "SUM(T[x])",
    ],
)
def test_a_value_that_an_edit_outdates_is_never_read_silently(tmp_path, formula):
    workbook = with_formula(tmp_path, formula)
    assert warned(workbook) == []
    workbook = resave(workbook, workbook.tables.with_cell(DEMAND, 0, "load_hours", 6))
    assert (workbook.case.cargo["C1"].volume, warned(workbook)) == (40_000, ["Demand D2"])
    assert b'fullCalcOnLoad="1"' in parts(workbook.source.path)[BOOK_PART]
    assert_excel_opens(workbook.source.path)
    others = openpyxl.load_workbook(workbook.source.path, data_only=True)["Demand"]
    assert (others["D2"].value, others["D3"].value) == (None, 50_000)
    assert warned(resave(workbook, workbook.tables.with_duplicate(DEMAND, 1))) == ["Demand D2"]


def test_an_edit_elsewhere_outdates_nothing(tmp_path):
    workbook = with_formula(tmp_path, "Hours*8000")
    assert warned(resave(workbook, workbook.tables.with_cell(DEMAND, 1, "load_hours", 6))) == []


def test_libreoffice_works_an_outdated_formula_out(tmp_path):
    workbook = read_workbook(through_libreoffice(with_formula(tmp_path, "Hours*8000").source.path))
    resave(workbook, workbook.tables.with_cell(DEMAND, 0, "load_hours", 6))
    again = read_workbook(through_libreoffice(workbook.source.path))
    assert (again.case.cargo["C1"].volume, warned(again)) == (48_000, [])


@pytest.mark.parametrize(
    ("value", "calculation"),
    [
        (0, b'<calcPr calcId="124519" fullCalcOnLoad="1"/>'),
        (30_000, b'<calcPr calcMode="manual" calcOnSave="0"/>'),
    ],
)
def test_a_value_that_may_never_have_been_worked_out_gets_a_warning(tmp_path, value, calculation):
    assert warned(with_formula(tmp_path, "G2*8000", value, calculation)) == ["Demand D2"]
