"""The planner's own columns stay with their rows, and are saved as what they were."""

from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest

from pdp_desktop import api
from pdp_desktop.tables import BLANK, OwnCell, apply_case, tables_from_json, tables_to_json
from pdp_desktop.tables.layout import DEMAND
from pdp_desktop.workbook.reading import read_workbook
from pdp_desktop.workbook.saving import save_workbook
from solver.planning import roll
from tests.cases import at, small_case
from tests.workbook.books import BEST, book, opened, rows, saved
from tests.workbook.saving.test_excel_tables import add_table, changed, column

DAY = datetime(2026, 12, 3)
OWN = {
    "Demand L1": "Grade", "Demand L2": "Tupi", "Demand L3": "007",
    "Demand M1": "Sulphur", "Demand M2": (0.004, "0.00%"),
    "Demand N1": "Nominated", "Demand N2": (DAY, "dd/mm/yyyy"), "Demand N3": True,
    "Demand O1": "Barrels", "Demand O2": "=D2*6.29", "Demand O3": "=D3*6.29",
}  # fmt: skip


def with_own(tables, index, **cells):
    cargoes = list(tables.rows(DEMAND))
    cargoes[index] = replace(cargoes[index], own={**cargoes[index].own, **cells})
    return tables.with_rows(DEMAND, cargoes)


def texts(tables, heading):
    return {row.name: row.own.get(heading, BLANK).text for row in tables.rows(DEMAND)}


def test_they_are_read_with_their_rows_and_survive_rolling_and_recovery(tmp_path):
    tables = opened(tmp_path, OWN | {"Demand Q1": "Another table", "Demand Q2": 5}).tables
    assert tables.own_headings(DEMAND) == ["Grade", "Sulphur", "Nominated", "Barrels"]
    assert [cell.text for cell in tables.rows(DEMAND)[0].own.values()] == ["Tupi", "0.4%", "2026-12-03", ""]
    assert tables_from_json(tables_to_json(tables)) == tables
    assert texts(apply_case(tables, roll(small_case(), BEST, at(34))[0]), "Grade") == {"C2": "007"}


def test_an_edit_changes_one_cell_and_spares_formats_and_formulas(tmp_path):
    def edit(tables):
        sulphur = replace(tables.rows(DEMAND)[0].own["Sulphur"], value=0.005)
        return with_own(
            tables, 0, Grade=OwnCell("=Lula"), Sulphur=sulphur, Nominated=BLANK, Barrels=OwnCell(1.0)
        )

    sheet = changed(tmp_path, book(OWN), edit)["Demand"]
    assert [cell.value for cell in sheet[2][11:]] == ["=Lula", 0.005, None, "=D2*6.29"]
    assert (sheet["L2"].data_type, sheet["M2"].number_format, sheet["N2"].number_format) == (
        "s",
        "0.00%",
        "dd/mm/yyyy",
    )
    assert [cell.value for cell in sheet[3][11:]] == ["007", None, True, "=D3*6.29"]


def test_a_new_workbook_gets_them_with_their_types(tmp_path):
    tables = opened(tmp_path, OWN).tables
    save_workbook(tmp_path / "new.xlsx", tables)
    for row, again in zip(
        tables.rows(DEMAND), read_workbook(tmp_path / "new.xlsx").tables.rows(DEMAND), strict=True
    ):
        assert again.own == row.own | {"Barrels": BLANK}


def test_a_copied_row_takes_its_values_and_the_tables_formula(tmp_path):
    made = book(OWN)
    add_table(made["Demand"], "A1:O3")
    sheet = changed(tmp_path, made, lambda tables: tables.with_duplicate(DEMAND, 0))["Demand"]
    assert [cell.value for cell in sheet[4][11:]] == ["Tupi", 0.004, DAY, "=D4*6.29"]


def test_tables_that_never_knew_a_column_do_not_empty_it(tmp_path):
    def older(tables):
        return tables.with_rows(DEMAND, (replace(row, own={}) for row in tables.rows(DEMAND)))

    assert column(changed(tmp_path, book(OWN), older)["Demand"], "L") == ["Grade", "Tupi", "007"]


def test_an_edit_finds_a_column_that_was_moved_to_make_room(tmp_path):
    made = book({"Demand L1": "Grade", "Demand L2": "Tupi"})
    add_table(made["Demand"], "A1:K3")

    def edit(tables):
        return with_own(tables, 1, Grade=OwnCell("Lula")).with_cell(DEMAND, 1, "pinned_ship", "Big")

    sheet = changed(tmp_path, made, edit)["Demand"]
    assert (column(sheet, "L"), column(sheet, "M")) == (
        ["Pinned ship", None, "Big"],
        ["Grade", "Tupi", "Lula"],
    )


def test_an_excel_table_beside_the_list_is_not_its_own(tmp_path):
    made = book({"Demand L1": "Rate", "Demand L2": 7, "Demand L3": 8})
    add_table(made["Demand"], "L1:L3", "Rates")
    assert read_workbook(saved(tmp_path, made)).tables.own_headings(DEMAND) == []


@pytest.mark.parametrize("heading", ["Volume", "Buffer", "Pinned shp", "Unit", "Load from time", "Own: x"])
def test_a_heading_like_ours_is_never_read_as_ours(tmp_path, heading):
    tables = with_own(opened(tmp_path).tables, 0, **{heading: OwnCell("bbl")})
    save_workbook(tmp_path / "new.xlsx", tables)
    again = read_workbook(tmp_path / "new.xlsx")
    assert (again.case, texts(again.tables, heading)) == (small_case(), {"C1": "bbl", "C2": ""})


def test_a_column_that_must_go_beyond_another_table_is_still_kept(tmp_path):
    made = book({"Demand M1": "Port dues", "Demand M2": 5})
    changed(tmp_path, made, lambda tables: with_own(tables, 1, Grade=OwnCell("Lula")))
    assert texts(read_workbook(tmp_path / "case.xlsx").tables, "Grade") == {"C1": "", "C2": "Lula"}


@pytest.mark.parametrize("merge", [False, True])
def test_an_import_brings_its_columns_and_keeps_the_others(tmp_path, merge):
    head, one, two = (line[:10] for line in rows()["Demand"])
    lines = [
        [*head, "grade", "Buyer"],
        [*two, "Lula", "Acme"],
        [*one, "Mero", None],
        ["C3", *two[1:], "Búzios", 12],
    ]
    listed = openpyxl.Workbook()
    for line in lines:
        listed.active.append(line)
    source = api.read(saved(tmp_path, book(OWN)), demand=saved(tmp_path, listed, "list.xlsx"), merge=merge)
    api.save(tmp_path / "out.xlsx", source.case, original=source)
    tables = read_workbook(tmp_path / "out.xlsx").tables
    assert texts(tables, "Grade") == {"C1": "Mero", "C2": "Lula", "C3": "Búzios"}
    assert texts(tables, "Buyer") == {"C1": "", "C2": "Acme", "C3": "12"}
    assert texts(tables, "Sulphur")["C1"] == "0.4%"
    assert openpyxl.load_workbook(tmp_path / "out.xlsx")["Demand"]["O2"].value == "=D2*6.29"
