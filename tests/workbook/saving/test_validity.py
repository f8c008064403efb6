"""Each kind of file that we write passes an independent validator of the format."""

import openpyxl

from pdp_desktop import api
from pdp_desktop.assets import resource
from pdp_desktop.hemmati import read_hemmati
from pdp_desktop.workbook.reading.opening import read_workbook
from pdp_desktop.workbook.saving.save import export_comparison, export_plan, save_workbook, write_template
from pdp_desktop.workbook.scenario_sheet import Scenario
from solver.planning.replanning import comparison
from tests.cases import at, plan, small_case
from tests.test_hemmati import instance
from tests.workbook.books import BEST, book, parts, repack, saved, solved
from tests.workbook.excel_rules import format_errors
from tests.workbook.saving.test_excel_tables import add_table, longer, pinned
from tests.workbook.saving.test_save import resave


def test_the_validator_finds_what_openpyxl_gets_wrong(tmp_path):
    assert {part for part, _ in format_errors(saved(tmp_path))} == {"/xl/styles.xml"}


def test_the_template_and_the_shipped_example(tmp_path):
    write_template(tmp_path / "template.xlsx")
    assert format_errors(tmp_path / "template.xlsx") == format_errors(resource("example.xlsx")) == set()


def test_a_case_solved_with_scenarios_and_then_rolled(tmp_path):
    api.save(path := tmp_path / "case.xlsx", small_case())
    workbook = read_workbook(path)
    kept = [Scenario("Base", workbook.tables, BEST)]
    resave(workbook, workbook.tables, result=solved(workbook.case), scenarios=kept)
    case, rest = api.roll(workbook.case, BEST, at(16))
    api.save(tmp_path / "rolled.xlsm", case, plan=rest, original=api.read(path))
    assert format_errors(path) == format_errors(tmp_path / "rolled.xlsm") == set()


def test_a_comparison_and_a_hemmati_plan(tmp_path):
    sides = comparison.Scenario("Base", small_case(), BEST), comparison.Scenario("None", small_case(), plan())
    export_comparison(tmp_path / "both.xlsx", comparison.compare(*sides))
    (tmp_path / "instance.txt").write_text("\n".join(instance()), encoding="utf-8")
    case = read_hemmati(tmp_path / "instance.txt")
    export_plan(tmp_path / "plan.xlsx", case, solved(case, plan(**{"1": "+1 -1 +2 -2"})))
    assert format_errors(tmp_path / "both.xlsx") == format_errors(tmp_path / "plan.xlsx") == set()


def test_a_workbook_with_tables_and_macros_gains_no_error(tmp_path):
    made = book({"Demand L1": "Mine", "Demand L2": "=D2*2", "Demand L3": "=D3*2"})
    add_table(made["Demand"], "A1:L3")
    workbook = read_workbook(path := saved(tmp_path, made, "case.xlsm"))
    save_workbook(path, workbook.tables, workbook.source, plan=BEST)
    made = openpyxl.load_workbook(path)
    made["Plan"].auto_filter.ref = None
    add_table(made["Plan"], "A1:N5", "Stops")
    made.save(path)
    contents = parts(path)
    kind = b"http://schemas.microsoft.com/office/2006/relationships/vbaProject"
    link = b'<Relationship Id="m" Type="%s" Target="vbaProject.bin"/></Rel' % kind
    ending = b'<Default Extension="bin" ContentType="application/vnd.ms-office.vbaProject"/></Types>'
    for part, end, new in (
        ("xl/_rels/workbook.xml.rels", b"</Rel", link),
        ("[Content_Types].xml", b"</Types>", ending),
    ):
        contents[part] = contents[part].replace(end, new)
    repack(path, contents | {"xl/vbaProject.bin": b"macros"})
    before, workbook = format_errors(path), read_workbook(path)
    resave(workbook, pinned(longer(workbook.tables)), plan=plan(Big="+C1 -C1"))
    assert format_errors(path) <= before and parts(path)["xl/vbaProject.bin"] == b"macros"
