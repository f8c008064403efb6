import errno
import os
import random
import re
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.table import Table

from pdp_desktop.spreadsheet.faults import ChangedOnDisk, DiskFull, FileLocked, ReadOnly, SaveError, WouldLose
from pdp_desktop.tables.case_tables import Unreadable
from pdp_desktop.tables.from_case import apply_case, tables_from_case
from pdp_desktop.tables.layout import CF, DEMAND, DISTANCES, FLEET, LISTS, SITES, A
from pdp_desktop.tables.to_case import build_case
from pdp_desktop.tables.units import BARREL
from pdp_desktop.workbook.reading.opening import read_workbook
from pdp_desktop.workbook.reading.stamps import case_stamp
from pdp_desktop.workbook.saving.save import save_workbook, write_template
from tests.cases import at, plan, random_case, small_case, with_ship
from tests.workbook.books import book, opened, parts, repack, rows, saved, solved, through_libreoffice
from tests.workbook.excel_rules import assert_excel_opens
from tests.workbook.reading.test_opening import UNTIDY

AWKWARD = [
    "=1+1",
    "<b>x",
    "a, b",
    'say "hi"; go',
    "007",
    "Total",
    "#N/A",
    "São & d'Água",
    "_x0041_\x07",
    "1,5",
    "no",
]


def resave(workbook, tables, **options):
    save_workbook(workbook.source.path, tables, workbook.source, **options)
    assert_excel_opens(workbook.source.path)
    return read_workbook(workbook.source.path)


def planners_book():
    """Formulas, a total, a comment, a chart, an Excel table and a sheet of the planner's own."""
    made = book(
        {"Demand D2": "=20000*2", "Demand D3": "=D2+10000", "Demand L1": "Remarks", "Demand L3": "rush"}
    )
    demand = made["Demand"]
    demand.append(["C3", *rows()["Demand"][2][1:]])
    demand.append(["Total", None, None, "=SUM(D2:D4)"])
    demand["A4"].comment = Comment("not confirmed", "planning")
    demand.add_table(Table(displayName="Cargoes", ref="A1:L4"))
    made["A"]["A2"] = "=Fleet!A2"
    own = made.create_sheet("Summary")
    own.append(["Volume", "=Demand!D5", '="D5"&Demand!A4'])
    chart = BarChart()
    chart.add_data(Reference(demand, 4, 2, 4, 4))
    own.add_chart(chart, "A3")
    return made


@pytest.mark.parametrize("seed", range(12))
def test_any_case_reads_back_the_same(tmp_path, seed):
    rng = random.Random(seed)
    case = random_case(seed, decisions=True)
    tables = tables_from_case(with_ship(case, "S1", available_from=at(-rng.random())))
    for sheet in LISTS:
        for old, new in zip(tables.names(sheet), rng.sample(AWKWARD, 5), strict=False):
            tables = tables.renamed(sheet, old, new)
    save_workbook(tmp_path / "new.xlsx", tables)
    assert read_workbook(tmp_path / "new.xlsx").case == build_case(tables).case is not None


@pytest.mark.parametrize("kind", UNTIDY)
def test_any_case_fits_into_any_untidy_workbook(tmp_path, kind):
    workbook = opened(tmp_path, **UNTIDY[kind])
    source, tables = workbook.source, workbook.tables
    for case in (random_case(len(kind), decisions=True), small_case()):
        tables = apply_case(tables, case)
        source = save_workbook(source.path, tables, source).source
        assert case_stamp(read_workbook(source.path).case) == case_stamp(case)


def test_one_edit_changes_one_cell(tmp_path):
    workbook = opened(tmp_path, {"Demand D1": "Volume (bbl)", "Fleet B2": "100.000,0"})
    before = parts(workbook.source.path)
    resave(workbook, workbook.tables.with_cell(DEMAND, 1, "volume", 7 * BARREL))
    after = parts(workbook.source.path)
    assert {name for name in after if after[name] != before[name]} == {
        "xl/workbook.xml",
        "xl/worksheets/sheet2.xml",
    }
    lines = [list(line) for line in openpyxl.load_workbook(workbook.source.path)["Demand"].values]
    assert [line[:10] for line in lines[1:]] == [
        rows()["Demand"][1],
        ["C2", "P2", "T", 7, *rows()["Demand"][2][4:]],
    ]


def test_a_workbook_saved_by_libreoffice_keeps_everything(tmp_path):
    path = through_libreoffice(saved(tmp_path, planners_book()))
    workbook, before = read_workbook(path), parts(path)
    tables = workbook.tables.without_rows(DEMAND, [1]).renamed(FLEET, "Big", "Huge")
    tables = tables.with_duplicate(DEMAND, 1).with_duplicate(DEMAND, 1)
    case = build_case(tables).case
    assert (
        resave(workbook, tables, result=solved(case, replace(solved(small_case()).plan, routes=()))).case
        == case
    )

    after, made = parts(path), openpyxl.load_workbook(path)
    demand = made["Demand"]
    assert [cell.value for cell in demand["A"][1:]] == ["C1", "C3", "C3 2", "C3 3", "Total"]
    assert (demand["D2"].value, demand["D6"].value, made["A"]["A2"].value) == (
        "=20000*2",
        "=SUM(D2:D5)",
        "=Fleet!A2",
    )
    assert (demand["A3"].comment.text, demand.tables["Cargoes"].ref) == ("not confirmed", "A1:L5")
    assert [cell.value for cell in made["Summary"][1]] == ["Volume", "=Demand!D6", '="D5"&Demand!A3']
    assert "Summary (PDP)" in made.sheetnames
    assert b"Demand!$D$2:$D$5" in after["xl/charts/chart1.xml"]
    assert set(before) <= set(after)
    assert case_stamp(read_workbook(through_libreoffice(path)).case) == case_stamp(case)


def test_solving_twice_leaves_the_planners_parts_and_pictures_alone(tmp_path):
    contents = parts(path := through_libreoffice(saved(tmp_path, planners_book())))
    kind = b"http://schemas.openxmlformats.org/officeDocument/2006/relationships/image"
    link = b'<Relationship Id="logo" Type="%s" Target="../media/logo.png"/></Rel' % kind
    links = next(name for name in contents if name.startswith("xl/drawings/_rels/"))
    contents |= {links: contents[links].replace(b"</Rel", link), "xl/media/logo.png": b"a picture"}
    repack(path, contents)
    for stops in ("+C1 -C1", "+C2 -C2"):
        workbook = read_workbook(path)
        resave(workbook, workbook.tables, plan=plan(Big=stops))
    after = parts(path)
    lists = {"[Content_Types].xml", "xl/_rels/workbook.xml.rels", "xl/workbook.xml", "xl/styles.xml"}
    assert {name for name in contents if after[name] != contents[name]} == lists


def test_a_read_only_folder_offers_another(tmp_path, monkeypatch):
    def denied(*_):
        raise PermissionError(errno.EACCES, "denied")

    workbook = opened(tmp_path)
    with monkeypatch.context() as patch, pytest.raises(ReadOnly, match="folder") as raised:
        patch.setattr(Path, "open", denied)
        save_workbook(tmp_path / "copy.xlsx", workbook.tables, workbook.source)
    assert raised.value.suggestion.parent != tmp_path


def test_a_row_that_a_formula_points_to_is_emptied_and_stays(tmp_path):
    workbook = opened(tmp_path, Mine=[["=Demand!D2", "=Demand!D3"]])
    assert [c.name for c in resave(workbook, workbook.tables.without_rows(DEMAND, [0])).case.cargoes] == [
        "C2"
    ]
    made = openpyxl.load_workbook(workbook.source.path)
    assert next(made["Mine"].values) == ("=Demand!D2", "=Demand!D3")
    assert (made["Demand"]["D2"].value, made["Demand"]["D3"].value) == (None, 50_000)


def test_shared_formulas_outlive_their_first_cell(tmp_path):
    contents = parts(path := saved(tmp_path))
    sheet = contents["xl/worksheets/sheet2.xml"].decode()
    sheet = sheet.replace("<v>40000", '<f t="shared" ref="D2:D3" si="0">G2*10000</f><v>40000')
    sheet = sheet.replace("<v>50000", '<f t="shared" si="0"/><v>50000')
    repack(path, contents | {"xl/worksheets/sheet2.xml": sheet})
    workbook = read_workbook(path)
    tables = workbook.tables.with_cell(DEMAND, 0, "volume", 7).with_cell(DEMAND, 1, "load_hours", 6)
    notes = save_workbook(path, tables, workbook.source).notes
    assert [(note.place, note.warning) for note in notes] == [("Demand D2", False), ("Demand D3", True)]
    assert [cell.value for cell in openpyxl.load_workbook(path)["Demand"]["D"][1:]] == [7, "=G3*10000"]


def test_edits_suit_each_cells_format_and_merges(tmp_path):
    cells = {"Demand I2": (at(72), "dd/mm/yyyy"), "Demand G2": (5 / 24, "h:mm"), "CF B2": (0.6, "0%")}
    made = book(cells, CF=[["Site", "Big", "Small"], ["T"]])
    made["Demand"].merge_cells("J2:J3")
    workbook = read_workbook(saved(tmp_path, made))
    tables = workbook.tables.with_cell(DEMAND, 0, "discharge_until", at(96)).with_cell(
        DEMAND, 0, "load_hours", 30
    )
    tables = tables.with_cell(DEMAND, 0, "discharge_hours", 9).with_duplicate(FLEET, 1)
    tables = tables.with_matrix_cells(CF, {("Big", "T"): 70, ("Small", "T"): 0.5, ("Small 2", "P1"): 40})
    assert resave(workbook, tables).tables == tables


def test_unfinished_and_faulty_rows_survive_a_save(tmp_path):
    workbook = opened(tmp_path, {"A A4": "Ghost", "A B4": 1})
    tables = workbook.tables.with_new_row(FLEET, {"name": "New"}).with_new_row(SITES).with_new_row(DEMAND)
    tables = tables.with_cell(DEMAND, 0, "volume", Unreadable("lots", ""))
    again = resave(workbook, tables).tables
    assert (again.rows(FLEET), again.rows(SITES)) == (tables.rows(FLEET), tables.rows(SITES))
    assert (again.rows(DEMAND)[0].get("volume").text, again.matrix(A)) == ("lots", {("Ghost", "T"): True})


def test_estimates_are_not_written_as_figures(tmp_path):
    workbook = opened(tmp_path, {"Distances D3": None})
    again = resave(workbook, apply_case(workbook.tables, workbook.case), result=solved(workbook.case))
    assert again.case.estimates and ("P1", "P2") not in again.tables.matrix(DISTANCES)


def test_formatting_far_below_the_table_is_carried_over(tmp_path):
    made = book()
    made["Demand"].append(["Ask operations first"])
    for row in (10_004, 10_005, 1_048_576):
        made["Demand"].cell(row, 1).number_format = "0.000"
    workbook = read_workbook(saved(tmp_path, made))
    tables = workbook.tables.with_duplicate(DEMAND, 0)
    assert resave(workbook, tables).tables == tables
    numbers = re.findall(rb'<row r="(\d+)"', parts(workbook.source.path)["xl/worksheets/sheet2.xml"])
    assert list(map(int, numbers)) == [1, 2, 3, 4, 5, 10_005, 1_048_576]


def test_prefixed_xml_is_read_and_patched(tmp_path):
    contents = parts(path := saved(tmp_path))
    for name in ("xl/worksheets/sheet2.xml", "xl/workbook.xml", "xl/styles.xml"):
        text = re.sub(r"<(/?)(?=\w)", r"<\1x:", contents[name].decode()).replace("xmlns=", "xmlns:x=")
        contents[name] = re.sub(r' r="[A-Z]*\d+"', "", text)
    repack(path, contents)
    workbook = read_workbook(path)
    tables = workbook.tables.with_duplicate(DEMAND, 0)
    assert resave(workbook, tables, result=solved(workbook.case)).tables == tables


def test_macros_stay_or_their_loss_is_asked_first(tmp_path):
    contents = parts(path := saved(tmp_path, name="case.xlsm"))
    link = b'<Relationship Id="m" Type="http://schemas.microsoft.com/office/2006/relationships/vbaProject" Target="vbaProject.bin"/>'  # noqa: E501
    links = contents["xl/_rels/workbook.xml.rels"].replace(b"</Rel", link + b"</Rel")
    kind = b'<Default Extension="bin" ContentType="application/vnd.ms-office.vbaProject"/></Types>'
    contents["[Content_Types].xml"] = contents["[Content_Types].xml"].replace(b"</Types>", kind)
    repack(path, contents | {"xl/vbaProject.bin": b"macros", "xl/_rels/workbook.xml.rels": links})
    workbook = resave(first := read_workbook(path), first.tables, result=solved(first.case))
    assert parts(path)["xl/vbaProject.bin"] == b"macros"
    with pytest.raises(WouldLose, match="macros"):
        save_workbook(tmp_path / "copy.xlsx", workbook.tables, workbook.source)
    assert not (tmp_path / "copy.xlsx").exists()
    save_workbook(tmp_path / "copy.xlsx", workbook.tables, workbook.source, accept_losses=True)
    assert "xl/vbaProject.bin" not in parts(tmp_path / "copy.xlsx")


def test_editing_part_of_an_array_formula_is_asked_first(tmp_path):
    workbook = opened(tmp_path, {"Demand D2": ArrayFormula("D2:D3", "=G2:G3*10000")})
    with pytest.raises(WouldLose, match="array formula in Demand D2:D3"):
        resave(workbook, workbook.tables.with_cell(DEMAND, 1, "volume", 7))


@pytest.mark.parametrize("step", ["fsync", "replace"])
@pytest.mark.parametrize(
    ("failure", "raised"),
    [
        (KeyboardInterrupt(), KeyboardInterrupt),
        (OSError(errno.ENOSPC, "full"), DiskFull),
        (PermissionError(errno.EACCES, "in use"), FileLocked),
    ],
)
def test_an_interrupted_save_leaves_the_old_file_whole(tmp_path, monkeypatch, step, failure, raised):
    def fail(*_):
        raise failure

    workbook = opened(tmp_path)
    monkeypatch.setattr(os, step, fail)
    with pytest.raises(raised):
        resave(workbook, workbook.tables.with_duplicate(FLEET, 0))
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [workbook.source.content]


def test_a_file_held_for_a_moment_is_still_replaced(tmp_path, monkeypatch):
    refusals, really_replace = [PermissionError(errno.EACCES, "in use")], os.replace

    def held_once(*paths):
        if refusals:
            raise refusals.pop()
        really_replace(*paths)

    workbook = opened(tmp_path)
    monkeypatch.setattr(os, "replace", held_once)
    resave(workbook, workbook.tables.with_cell(DEMAND, 0, "volume", 7))
    assert not refusals
    assert read_workbook(workbook.source.path).case.cargoes[0].volume == 7


def test_a_place_that_cannot_be_written_offers_another_name(tmp_path):
    workbook = opened(tmp_path)
    for path in (tmp_path / "absent" / "case.xlsx", tmp_path / "case.csv"):
        with pytest.raises(SaveError) as raised:
            save_workbook(path, workbook.tables)
        assert raised.value.suggestion.suffix == ".xlsx" and raised.value.suggestion.parent.is_dir()
    workbook.source.path.chmod(0o444)
    with pytest.raises(ReadOnly) as raised:
        resave(workbook, workbook.tables)
    assert raised.value.suggestion == tmp_path / "case (2).xlsx"


def test_a_file_changed_on_disk_is_not_overwritten_unasked(tmp_path):
    workbook = opened(tmp_path)
    saved(tmp_path, book({"Demand D2": 1}))
    with pytest.raises(ChangedOnDisk):
        resave(workbook, workbook.tables)
    assert resave(workbook, workbook.tables, overwrite=True).case == small_case()


def test_the_template_guides_and_opens_clean(tmp_path):
    write_template(tmp_path / "new.xlsx")
    made, workbook = openpyxl.load_workbook(tmp_path / "new.xlsx"), read_workbook(tmp_path / "new.xlsx")
    assert (workbook.faults, workbook.notes, workbook.case.ships) == ((), (), ())
    assert "Help" in made.sheetnames and made.defined_names["PDP_Format_Version"].attr_text == "1"
    assert "Sites!$A$2:$A$1001" in [rule.formula1 for rule in made["Demand"].data_validations.dataValidation]
