"""What we add to a sheet lies inside its Excel table or filter, so that sorting takes it along."""

import re

import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.filters import AutoFilter, SortCondition, SortState
from openpyxl.worksheet.table import Table, TableColumn, TableFormula

from pdp_desktop.spreadsheet.faults import WouldLose
from pdp_desktop.tables.from_case import apply_case
from pdp_desktop.tables.layout import DEMAND, SITES, A
from pdp_desktop.workbook.reading.opening import read_workbook
from pdp_desktop.workbook.saving.save import save_workbook
from tests.cases import small_case
from tests.workbook.books import book, parts, repack, rows, saved
from tests.workbook.excel_rules import format_errors
from tests.workbook.saving.test_save import resave

HEADINGS, FIRST, SECOND = rows()["Demand"]
BARRELS = "Cargoes[[#This Row],[Volume (m3)]]*6.2898"
TABLE = "xl/tables/table1.xml"


def add_table(sheet, area, name="Cargoes", totals=0):
    cells = sheet[area]
    table = Table(displayName=name, ref=area, totalsRowCount=totals or None)
    table.tableColumns = [TableColumn(id=n, name=cell.value) for n, cell in enumerate(cells[0], 1)]
    table.autoFilter = AutoFilter(f"{cells[0][0].coordinate}:{cells[-1 - totals][-1].coordinate}")
    sheet.add_table(table)
    return table


def changed(folder, made, change, **options):
    workbook = read_workbook(path := saved(folder, made))
    tables = change(workbook.tables)
    assert len(resave(workbook, tables, **options).case.cargoes) == len(tables.rows(DEMAND))
    return openpyxl.load_workbook(path)


def pinned(tables):
    return tables.with_cell(DEMAND, 0, "pinned_ship", "Big")


def longer(tables):
    return tables.with_duplicate(DEMAND, 0).with_duplicate(DEMAND, 0)


def column(sheet, letter):
    return [cell.value for cell in sheet[letter]]


@pytest.mark.parametrize("totals", [0, 1])
@pytest.mark.parametrize("records", [0, 1, 2])
def test_a_table_takes_in_rows_and_columns(tmp_path, records, totals):
    made, last = book(Demand=[HEADINGS, FIRST, SECOND][: records + 1]), max(2, records + 1)
    table = add_table(made["Demand"], f"A1:K{last + totals}", totals=totals)
    table.sortState = SortState(ref=f"A2:K{last}", sortCondition=[SortCondition(ref=f"K2:K{last}")])
    if totals:
        made["Demand"].cell(last + 1, 4, "=SUBTOTAL(109,Cargoes[Volume (m3)])")
    sheet = changed(tmp_path, made, lambda tables: pinned(longer(apply_case(tables, small_case()))))["Demand"]
    table = sheet.tables["Cargoes"]
    assert (table.ref, table.autoFilter.ref) == (f"A1:L{5 + totals}", "A1:L5")
    assert (table.sortState.ref, table.sortState.sortCondition[0].ref) == ("A2:L5", "K2:K5")
    assert column(sheet, "L")[:2] == [table.column_names[-1], "Big"] == ["Pinned ship", "Big"]
    assert all(column(sheet, "A")[:5]) and bool(sheet["D6"].value) == bool(totals)


@pytest.mark.parametrize(("old", "new"), [("A1:K3", "A1:L5"), ("A1:K1", "A1:L5"), ("A1:Z99", "A1:Z99")])
def test_a_filter_takes_in_rows_and_columns(tmp_path, old, new):
    made = book(Mine=[["=SUM(Demand!D2:D3)"]])
    made["Demand"].auto_filter.ref = old
    made = changed(tmp_path, made, lambda tables: pinned(longer(tables)))
    sheet = made["Demand"]
    assert made["Mine"]["A1"].value == "=SUM(Demand!D2:D5)"
    assert (sheet.auto_filter.ref, sheet["L2"].value) == (new, "Big")
    named = parts(tmp_path / "case.xlsx")["xl/workbook.xml"].decode().replace("$", "")
    assert f"'Demand'!{new}<" in named and named.count("_FilterDatabase") == 1


@pytest.mark.parametrize("frame", ["declared", "table", "filter"])
@pytest.mark.parametrize("formula", [BARRELS, "D{0}*$D$9", "SUM($D$2:D{0})"])
def test_new_rows_get_the_formula_columns(tmp_path, frame, formula):
    cells = {f"Demand L{row}": "=" + formula.format(row) for row in (2, 3)}
    made = book({"Demand L1": "Mine", "Demand D9": 6.29, **cells})
    if frame == "filter":
        made["Demand"].auto_filter.ref = "A1:L3"
    else:
        entry = add_table(made["Demand"], "A1:L3").tableColumns[-1]
        if frame == "declared":
            entry.calculatedColumnFormula = TableFormula(attr_text=formula.format(2))
    sheet = changed(tmp_path, made, lambda tables: longer(tables).without_rows(DEMAND, [3]))["Demand"]
    wanted = ["=" + formula.format(row).replace("$9", "$10") for row in (2, 3, 4)]
    assert column(sheet, "L")[1:5] == [*wanted, None] and sheet["D10"].value == 6.29


def test_an_empty_table_fills_its_formula_column(tmp_path):
    made = book({"Demand L2": f"={BARRELS}"}, Demand=[[*HEADINGS, "Barrels"]])
    add_table(made["Demand"], "A1:L2").tableColumns[-1].calculatedColumnFormula = TableFormula(
        attr_text=BARRELS
    )
    sheet = changed(tmp_path, made, lambda tables: apply_case(tables, small_case()))["Demand"]
    assert (sheet.tables["Cargoes"].ref, column(sheet, "L")[1:]) == ("A1:L3", [f"={BARRELS}"] * 2)


@pytest.mark.parametrize(("old", "new"), [("L", "M"), ("M", "N")])
@pytest.mark.parametrize("length", [3, 6])
def test_what_stands_beside_a_table_moves_aside_whole(tmp_path, old, new, length):
    made = book(Mine=[[f"=SUM(Demand!{old}2:{old}{length})", "=Demand!D2"]])
    sheet, rates = made["Demand"], ["Rate", *range(2, length + 1)]
    for row, rate in enumerate(rates, 1):
        sheet[f"{old}{row}"] = rate
    add_table(sheet, "A1:K3")
    add_table(sheet, f"{old}1:{old}{length}", "Rates")
    sheet[f"{old}2"].comment = Comment("agreed", "planning")
    sheet.column_dimensions[old].width = 33
    sheet.add_data_validation(DataValidation("list", f"${old}$2:${old}$3", sqref=f"{old}3"))
    made.defined_names["Rate"] = DefinedName("Rate", attr_text=f"Demand!${old}$2")
    chart = BarChart()
    chart.add_data(Reference(sheet, range_string=f"Demand!{old}2:{old}3"))
    sheet.add_chart(chart, "P1")
    before = format_errors(saved(tmp_path, made, "before.xlsx")) if length == 3 else None

    made = changed(tmp_path, made, lambda tables: pinned(longer(tables)))
    sheet, rule = made["Demand"], made["Demand"].data_validations.dataValidation[0]
    assert dict(sheet.tables.items()) == {"Cargoes": "A1:L5", "Rates": f"{new}1:{new}{length}"}
    assert (column(sheet, new)[:length], sheet[f"{new}2"].comment.text) == (rates, "agreed")
    assert (str(rule.sqref), rule.formula1[:4]) == (f"{new}3", f"${new}$2")
    assert (sheet.column_dimensions[new].width, sheet._charts[0].anchor._from.col) == (33, 16)
    assert next(made["Mine"].values) == (f"=SUM(Demand!{new}2:{new}{length})", "=Demand!D2")
    assert made.defined_names["Rate"].attr_text == f"Demand!${new}$2"
    assert sheet._charts[0].series[0].val.numRef.f == f"'Demand'!${new}$2:${new}$3"
    assert before is None or format_errors(tmp_path / "case.xlsx") <= before


def test_removing_a_row_spares_the_table_beside_it(tmp_path):
    made = book({"Demand L1": "Rate", "Demand L2": 7, "Demand L3": 8})
    add_table(made["Demand"], "A1:K3")
    add_table(made["Demand"], "L1:L3", "Rates")
    sheet = changed(tmp_path, made, lambda tables: tables.without_rows(DEMAND, [0]))["Demand"]
    assert column(sheet, "L") == ["Rate", 7, 8]


def test_a_column_that_cannot_join_its_table_is_asked_first(tmp_path):
    made = book({"Demand L2": "beside", "Demand K8": "Mine", "Demand L8": "Too"})
    add_table(made["Demand"], "A1:K3")
    add_table(made["Demand"], "K8:L9", "Below")
    with pytest.raises(WouldLose, match="outside its Excel table"):
        changed(tmp_path, made, pinned)
    sheet = changed(tmp_path, made, pinned, accept_losses=True)["Demand"]
    assert (sheet["L2"].value, sheet["M2"].value, sheet.tables["Cargoes"].ref) == ("beside", "Big", "A1:K3")


def test_a_column_that_an_earlier_version_left_outside_is_taken_in(tmp_path):
    made = book({"Demand L1": "Pinned ship", "Demand L3": "Small"})
    add_table(made["Demand"], "A1:K3")
    assert changed(tmp_path, made, pinned)["Demand"].tables["Cargoes"].ref == "A1:L3"


def test_matrices_and_settings_grow_and_formulas_follow_a_renamed_column(tmp_path):
    def change(tables):
        tables = tables.renamed(SITES, "P1", "P#1").with_duplicate(SITES, 2)
        return tables.with_matrix_cells(A, {("Big", "P2 2"): True}).with_setting("dp_ship_limit", 60.0)

    made = book(Mine=[['=SUM(Bars[P1],Bars[[T]:[P1]])&"Bars[P1]"']])
    add_table(made["A"], "A1:D3", "Bars")
    add_table(made["Settings"], "A1:B4", "Figures")
    made = changed(tmp_path, made, change)
    assert made["A"].tables["Bars"].column_names == ["Ship", "T", "P#1", "P2", "P2 2"]
    assert made["Settings"].tables["Figures"].ref == "A1:B5"
    assert made["Mine"]["A1"].value == """=SUM(Bars[P'#1],Bars[[T]:[P'#1]])&"Bars[P1]\""""


def test_a_query_is_told_of_the_new_column(tmp_path):
    made = book()
    add_table(made["Demand"], "A1:K3")
    contents = parts(path := saved(tmp_path, made))
    space = "http://schemas.openxmlformats.org"
    fields = "".join(f'<queryTableField id="{n}" tableColumnId="{n}"/>' for n in range(1, 12))
    contents["xl/query.xml"] = (
        f'<queryTable xmlns="{space}/spreadsheetml/2006/main"><queryTableRefresh nextId="15">'
        f'<queryTableFields count="11">{fields}</queryTableFields></queryTableRefresh></queryTable>'
    )
    contents["xl/tables/_rels/table1.xml.rels"] = (
        f'<Relationships xmlns="{space}/package/2006/relationships"><Relationship Id="q" '
        f'Target="../query.xml" Type="{space}/officeDocument/2006/relationships/queryTable"/></Relationships>'
    )
    repack(path, contents)
    resave(workbook := read_workbook(path), pinned(workbook.tables))
    query = parts(path)["xl/query.xml"]
    assert b'id="15" dataBound="0" tableColumnId="12"' in query and b'unboundColumnsRight="1"' in query
    assert b'queryTableFieldId="15"' in parts(path)[TABLE]


@pytest.mark.parametrize("prefix", ["", "x:"])
def test_a_tables_extension_stays_as_it_is(tmp_path, prefix):
    made = book()
    add_table(made["Demand"], "A1:C3")
    contents = parts(path := saved(tmp_path, made))
    space = "http://schemas.microsoft.com/office/spreadsheetml/2009/9/main"
    extension = f'xmlns:x14="{space}"><x14:table altText="Cargoes"/>'
    text = (
        contents[TABLE]
        .decode()
        .replace("</table>", f'<extLst><ext uri="a" {extension}</ext></extLst></table>')
    )
    if prefix:
        text = re.sub(r"<(/?)(?=\w+[ />])", r"<\1x:", text).replace("xmlns=", "xmlns:x=")
    repack(path, contents | {TABLE: text})
    resave(workbook := read_workbook(path), workbook.tables.without_rows(DEMAND, [0]))
    assert extension in parts(path)[TABLE].decode()
    assert openpyxl.load_workbook(path)["Demand"].tables["Cargoes"].ref == "A1:C2"


@pytest.mark.parametrize(("area", "warned"), [("A1:K3", []), ("A1:D3", ["Demand L1"])])
def test_a_pin_outside_a_narrow_table_gets_a_warning(tmp_path, area, warned):
    made = book()
    add_table(made["Demand"], area)
    workbook = read_workbook(path := saved(tmp_path, made))
    notes = save_workbook(path, pinned(workbook.tables), workbook.source).notes
    assert [note.place for note in notes if note.warning] == warned
