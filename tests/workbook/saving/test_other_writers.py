"""Workbooks with the habits of other programs and older versions of Excel."""

import errno
import re
from pathlib import Path

import pytest

from pdp_desktop.spreadsheet.faults import SaveError
from pdp_desktop.tables.layout import DEMAND
from pdp_desktop.workbook.reading.opening import read_workbook
from tests.workbook.books import opened, parts, repack, saved, solved
from tests.workbook.saving.test_formulas import warned, with_formula
from tests.workbook.saving.test_save import resave

BOOK, TYPES = "xl/workbook.xml", "[Content_Types].xml"


def rewritten(path, part, pattern, new):
    contents = parts(path)
    text, count = re.subn(pattern, new, contents[part].decode(), count=1)
    assert count
    repack(path, contents | {part: text})
    return read_workbook(path)


@pytest.mark.parametrize("flag", [b"", b' fullCalcOnLoad="0"'])
def test_our_save_does_not_make_excel_2007_look_like_a_script(tmp_path, flag):
    workbook = with_formula(tmp_path, "40000", calculation=b'<calcPr calcId="124519"%s/>' % flag)
    formula = '<c r="K2"><f>G2*0</f><v>0</v></c></row><row r="3"'
    workbook = rewritten(workbook.source.path, "xl/worksheets/sheet2.xml", '</row><row r="3"', formula)
    for _ in range(2):
        workbook = resave(workbook, workbook.tables, result=solved(workbook.case))
    assert (workbook.case.cargo["C1"].spot_cost, warned(workbook)) == (0, [])


@pytest.mark.parametrize("before", ["<sheet ", "</sheets>"])
def test_names_count_a_macro_modules_tab(tmp_path, before):
    space = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    module = f'<sheet xmlns:r="{space}" name="Ships" sheetId="40" state="veryHidden" r:id=""/>'
    workbook = rewritten(saved(tmp_path), BOOK, before, module + before)
    for _ in range(2):
        workbook = resave(workbook, workbook.tables, result=solved(workbook.case))
    text = parts(workbook.source.path)[BOOK].decode()
    titles = re.findall(r'<sheet [^>]*?name="([^"]*)"', text)
    names = re.findall(r"""localSheetId="(\d+)"[^>]*>'([^']*)'!""", text)
    assert "Ships (PDP)" in titles and len(names) > 5
    assert all(titles[int(position)] == title for position, title in names)


def test_new_links_have_a_type_where_the_workbook_has_no_default(tmp_path):
    kind = 'ContentType="application/vnd.openxmlformats-package.relationships+xml"'
    named = "".join(f'<Override PartName="/{p}.rels" {kind}/>' for p in ("_rels/", "xl/_rels/workbook.xml"))
    workbook = rewritten(saved(tmp_path), TYPES, '<Default Extension="rels"[^>]*>', named)
    for _ in range(2):
        workbook = resave(workbook, workbook.tables, result=solved(workbook.case))
    contents = parts(workbook.source.path)
    links = [name for name in contents if name.endswith(".rels")]
    assert len(links) > 2 and all(f'"/{name}" {kind}' in contents[TYPES].decode() for name in links)


def test_a_file_that_cannot_be_read_is_not_taken_for_unchanged(tmp_path, monkeypatch):
    def fail(_):
        raise OSError(errno.EIO, "Input/output error")

    workbook = opened(tmp_path)
    tables = workbook.tables.with_duplicate(DEMAND, 0)
    with monkeypatch.context() as patch, pytest.raises(SaveError, match="cannot be read just now"):
        patch.setattr(Path, "read_bytes", fail)
        resave(workbook, tables)
    assert workbook.source.path.read_bytes() == workbook.source.content
    workbook.source.path.unlink()
    assert resave(workbook, tables).tables == tables
