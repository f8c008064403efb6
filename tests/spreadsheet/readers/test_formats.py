"""What company systems export, cell by cell."""

import quopri
import struct
from datetime import datetime

import pytest

from pdp_desktop.spreadsheet import NO_STORED_VALUE, Cell, Grid, Shown, WorkbookError, from_serial
from pdp_desktop.spreadsheet.readers import TooLong, book, open_list
from pdp_desktop.spreadsheet.readers.binary_formulas import mark_formulas
from tests.workbook.books import repack


def first_grid(content):
    opened = open_list(content, "list.xls", lambda text: None)
    return opened.grid(opened.tabs[0])


def texts(grid):
    return {row: {column: cell.text for column, cell in cells.items()} for row, cells in grid.rows.items()}


PAGE = """<html><head><meta charset="iso-8859-1"><title>x</title>
<style>.gone {text-decoration: line-through}</style>
<body><h1>January</h1><table><tr><td><table>
<tr><th rowspan=2>Site<th colspan=2>Load<tr><th>from<th>until
<tr class=gone><td>São&nbsp;João<td x:num="46393.5">06/01/2027 12:00<td x:num="46393">06/01/2027
<tr style="display:none"><td>#N/A<td x:num="0.605">61%<td x:num="1200000.4">1.200.000
</table></table>"""
ARCHIVE = (
    b'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="b"\n\n--b\nContent-Type: text/html\n'
    b"Content-Transfer-Encoding: quoted-printable\n\n%s\n--b--"
)


@pytest.mark.parametrize(
    "content",
    [*map(PAGE.encode, ("latin-1", "utf-8", "utf-16")), ARCHIVE % quopri.encodestring(PAGE.encode())],
    ids=["declared", "declared wrongly", "marked", "archive"],
)
def test_a_web_page(content):
    grid = first_grid(content)
    assert [texts(grid)[row] for row in (1, 3, 4)] == [
        {1: "January"},
        {1: "Site", 2: "Load"},
        {2: "from", 3: "until"},
    ]
    assert grid.merges == [(3, 1, 4, 1), (3, 2, 3, 3)]
    assert grid.rows[5] == {
        1: Cell("São\xa0João", Shown(struck=True)),
        2: Cell(46393.5, Shown(date=True, time=True, struck=True)),
        3: Cell(46393.0, Shown(date=True, struck=True)),
    }
    error, share, figure = grid.rows[6].values()
    assert (bool(error.flaw), share.text, figure, grid.hidden_rows) == (True, "60.5%", Cell(1200000.4), {6})


def test_xml_spreadsheet_2003():
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    grid = first_grid(
        f"""\n<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}"><Styles>
        <Style ss:ID="d"><NumberFormat ss:Format="Short Date"/></Style>
        <Style ss:ID="p"><NumberFormat ss:Format="Percent"/></Style>
        <Style ss:ID="x" ss:Parent="p"><Font ss:StrikeThrough="1"/></Style></Styles>
        <Worksheet ss:Name="Demand"><Table><Column ss:Index="3" ss:StyleID="d"/>
        <Row ss:Index="2" ss:Hidden="1">
        <Cell ss:MergeAcross="1" ss:StyleID="x"><Data ss:Type="Number">0.6</Data></Cell>
        <Cell><Data ss:Type="DateTime">2027-01-06T00:00:00.000</Data></Cell>
        <Cell ss:Index="5"><Data ss:Type="DateTime">1900-01-01T06:00:00.000</Data></Cell>
        <Cell ss:Formula="=RC[-1]"/><Cell><Data ss:Type="Error">#N/A</Data></Cell>
        </Row></Table></Worksheet></Workbook>""".encode()
    )
    cells = grid.rows[2]
    assert (cells[1], cells[5]) == (Cell(0.6, Shown(percent=True, struck=True)), Cell(1.25, Shown(time=True)))
    assert (from_serial(cells[3].value, grid.epoch), cells[3].shown) == (
        datetime(2027, 1, 6),
        Shown(date=True),
    )
    assert (cells[6].flaw, bool(cells[7].flaw)) == (NO_STORED_VALUE, True)
    assert (grid.merges, grid.hidden_rows) == ([(2, 1, 2, 2)], {2})


def test_an_ods_number_that_only_its_text_shows_to_be_a_time():
    cell = '<table-cell value-type="float" value="1.25"><p>30:00</p></table-cell>'
    table = f"<table><table-row>{cell}</table-row></table>"
    grid = first_grid(f"<document><body><spreadsheet>{table}</spreadsheet></body></document>".encode())
    assert grid.get(1, 1) == Cell(1.25, Shown(time=True))


def record(kind, form="", *values, text=None):
    data = struct.pack("<" + form, *values)
    for words in text or ():
        data += struct.pack("<I", len(words)) + words.encode("utf-16-le")
    return (bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7])) + bytes([len(data)]) + data


def links(**targets):
    entries = (f'<Relationship Id="{kind}" Type="x/{kind}" Target="{to}"/>' for kind, to in targets.items())
    return f"<Relationships>{''.join(entries)}</Relationships>"


def xlsb(folder, cells):
    styles = (
        record(44, "H", 164, text=["dd/mm/yyyy hh:mm"]) + record(43, "HH", 220, 0) + record(43, "HH", 220, 8)
    )
    styles += record(47, "3H", 0, 9, 0) + record(617, "I", 4)
    styles += b"".join(record(47, "3H", 0, *style) for style in ((0, 0), (9, 1), (14, 0), (164, 0)))
    parts = {
        "_rels/.rels": links(officeDocument="xl/workbook.bin"),
        "xl/_rels/workbook.bin.rels": links(
            worksheet="one.bin", styles="styles.bin", sharedStrings="all.bin"
        ),
        "xl/workbook.bin": record(153, "I", 1) + record(156, "II", 0, 1, text=["worksheet", "Demand"]),
        "xl/styles.bin": styles,
        "xl/all.bin": record(19, "B", 0, text=["São João"]),
        "xl/one.bin": record(0, "IIHBB", 1, 0, 300, 0, 0x10) + cells,
    }
    repack(folder / "list.xlsb", parts)
    return (folder / "list.xlsb").read_bytes()


def test_a_binary_workbook(tmp_path):
    cells = record(7, "3I", 0, 0, 0) + record(2, "IIi", 1, 1, 60 << 2 | 3) + record(5, "IId", 2, 2, 44931)
    cells += record(16, "Id", 3, 44931) + record(3, "IIB", 5, 0, 7) + record(9, "IIdHI", 6, 0, -2.5, 0, 0)
    cells += record(2, "IIi", 7, 0, 0x3FF80000) + record(176, "4I", 1, 2, 0, 0)
    grid = first_grid(xlsb(tmp_path, cells))
    assert texts(grid) == {
        2: {1: "São João", 2: "60%", 3: "44931", 4: "44931", 6: "#DIV/0!", 7: "-2.5", 8: "1.5"}
    }
    shown = [grid.get(2, column).shown for column in (2, 3, 4)]
    assert shown == [Shown(percent=True, struck=True), Shown(date=True), Shown(date=True, time=True)]
    assert (from_serial(44931, grid.epoch), bool(grid.get(2, 6).flaw)) == (datetime(2027, 1, 6), True)
    assert (set(grid.formulas), grid.hidden_rows, grid.merges) == ({(2, 7)}, {2}, [(2, 1, 3, 1)])
    with pytest.raises(WorkbookError, match="is damaged"):
        first_grid(xlsb(tmp_path, cells[:-3]))


def test_binary_formulas_that_were_never_worked_out():
    empty, meant, zero = Grid("a"), Grid("b"), Grid("c", {1: {1: Cell(0.0)}})
    for grid, tokens in ((empty, b"\x1e\x05\x00"), (meant, b"\x17\x00\x00"), (zero, b"\x1e\x05\x00")):
        mark_formulas(grid, {(1, 1): tokens})
    assert (empty.get(1, 1).flaw, meant.rows) == (NO_STORED_VALUE, {})
    assert "never have been worked out" in zero.get(1, 1).doubt


def test_every_format_has_the_limit_of_rows(tmp_path, monkeypatch):
    monkeypatch.setattr(book, "MAX_FILLED_ROWS", 0)
    sheet = "<Worksheet><Table><Row><Cell><Data>a</Data></Cell></Row></Table></Worksheet>"
    table = "<table><table-row><table-cell><p>a</p></table-cell></table-row></table>"
    for content in (
        PAGE.encode(),
        xlsb(tmp_path, record(7, "3I", 0, 0, 0)),
        f"<Workbook>{sheet}</Workbook>".encode(),
        f"<document><body><spreadsheet>{table}</spreadsheet></body></document>".encode(),
    ):
        with pytest.raises(TooLong):
            first_grid(content)


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize(
    "lines",
    [
        'C2,P,5,"\nC3,P,5,"',
        'C2,",5,x\nC3,",5,x',
        'C2,P,5,"big\nC3,P,5,x',
        'C2,",",x',
        '"note\nC3,P,5,x\nend"',
    ],
)
def test_a_stray_quotation_mark_is_named_by_its_line(separator, lines):
    with pytest.raises(WorkbookError, match="line 3: a quotation mark"):
        first_grid(f"Cargo,Site,Volume,Remarks\nC1,P,5,x\n{lines}\n".replace(",", separator).encode())


def test_a_remark_may_have_lines_commas_and_inches():
    grid = first_grid(b'Cargo,Site,Volume,Remarks\nC1,P,5,"one,\ntwo, three, four, five"\nC2,P,5,12" hose')
    assert [grid.get(row, 4).text for row in (2, 3)] == ["one,\ntwo, three, four, five", '12" hose']
