"""The planner's own cells on a result sheet are never erased unasked."""

import io
import re
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation

from pdp_desktop.spreadsheet.faults import WouldLose
from pdp_desktop.spreadsheet.writers import Field
from pdp_desktop.workbook.reading.opening import read_workbook
from pdp_desktop.workbook.reports import result_sheets
from tests.cases import plan
from tests.workbook.books import opened, parts, repack, saved, solved, through_libreoffice
from tests.workbook.saving.test_excel_tables import add_table
from tests.workbook.saving.test_save import resave

RELEASED = Path(__file__).parents[2] / "released"  # small-*.xlsx are `books.book()`, saved by version 1.0.0


@pytest.fixture(scope="module")
def content(tmp_path_factory):
    return solve(opened(tmp_path_factory.mktemp("solved"))).source.content


@pytest.fixture
def in_excel(content, tmp_path):
    def edited(change, recorded=True):
        path = tmp_path / "case.xlsx"
        made = openpyxl.load_workbook(io.BytesIO(content) if recorded else RELEASED / "small-solved.xlsx")
        change(made)
        made.save(path)
        return read_workbook(path)

    return edited


def solve(workbook, **options):
    return resave(workbook, workbook.tables, result=solved(workbook.case), **options)


def losses(workbook):
    with pytest.raises(WouldLose) as raised:
        solve(workbook)
    assert workbook.source.path.read_bytes() == workbook.source.content
    return raised.value.losses


def typing(cells):
    def change(made):
        for place, value in cells.items():
            made[place.split()[0]][place.split()[1]] = value

    return change


@pytest.mark.parametrize("recorded", [True, False])
def test_every_added_cell_is_named_and_none_of_ours(in_excel, recorded):
    cells = {
        "Summary F2": "Approved", "Summary C6": 7, "Summary A13": "mine", "Summary A60": "Status",
        "Plan W3": "call", "Plan X3": 1, "Plan N7": "=SUM(N2:N5)", "Plan A9": "a note",
        "Ships F3": "in dock", "Ships A5": "Total", "Ships N5": 2950,
        "Unserved A2": "none", "Gantt H6": "bunker", "Gantt A9": "key", "Convergence A9": 3,
    }  # fmt: skip
    told = losses(in_excel(typing(cells), recorded))
    named = {f"{loss.split()[3]} {at}" for loss in told for at in re.findall(r'(\w+\d) "', loss)}
    assert named == set(cells)


@pytest.mark.parametrize("place", ["Summary A5", "Summary B6", "Plan D3", "Ships N2", "Gantt A5"])
def test_a_value_typed_over_ours_is_asked_about(in_excel, place):
    assert place.split()[1] in losses(in_excel(typing({place: 12})))[0]


@pytest.mark.parametrize("recorded", [True, False])
def test_comments_rules_and_charts_are_asked_about(in_excel, recorded):
    def change(made):
        made["Summary"]["B6"].comment = Comment("too dear", "planning")
        made["Plan"].add_data_validation(DataValidation("list", '"load,discharge"', sqref="C2:C9"))
        made["Convergence"].add_chart(BarChart(), "A30")

    told = [loss.rpartition(": ")[2] for loss in losses(in_excel(change, recorded))]
    assert told == ["comments", "validations", "charts, pictures or shapes"]


@pytest.mark.parametrize("recorded", [True, False])
def test_editing_the_plan_or_sorting_asks_nothing(in_excel, recorded):
    def change(made):
        typing({"Plan B4": "C2", "Plan B5": "C1", "Plan C2": "L"})(made)
        made["Ships"].move_range("A2:N2", rows=2)
        made["Plan"].append(["Small", "C9", "load"])

    workbook = in_excel(change, recorded)
    workbook = resave(workbook, workbook.tables.with_setting("fuel_price", 200.0))
    assert not solve(workbook).stale


@pytest.mark.parametrize("kind", ["solved", "empty-plan", "broken-plan"])
@pytest.mark.parametrize("left_behind", [False, True])
def test_untouched_sheets_of_the_first_release_ask_nothing(tmp_path, content, kind, left_behind):
    made = openpyxl.load_workbook(RELEASED / f"small-{kind}.xlsx")
    if left_behind:  # the first release has written over a later one's sheets
        later = openpyxl.load_workbook(io.BytesIO(content)).defined_names
        made.defined_names.update({name: later[name] for name in later if "Written" in name})
    assert not solve(read_workbook(saved(tmp_path, made))).stale


def test_columns_of_another_version_and_a_save_by_libreoffice_ask_nothing(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        fields = result_sheets.PLAN_FIELDS
        patch.setattr(result_sheets, "PLAN_FIELDS", (*fields[:3], Field("Berth"), *fields[4:]))
        workbook = opened(tmp_path)
        result = replace(solved(workbook.case), seconds=1 / 3, notices=("Two\nlines ",))
        resave(workbook, workbook.tables, result=result)
    assert not solve(read_workbook(through_libreoffice(workbook.source.path))).stale


@pytest.mark.parametrize("recorded", [True, False])
def test_the_stale_mark_spares_the_planners_cells(in_excel, recorded):
    cells = {"Summary A60": "Status", "Summary B60": "agreed", "Summary A61": "by the desk"}
    workbook = in_excel(typing(cells), recorded)
    resave(workbook, workbook.tables.with_setting("fuel_price", 200.0))
    sheet = openpyxl.load_workbook(workbook.source.path)["Summary"]
    assert [sheet[at].value for at in ("B4", "B60", "A61")] == ["stale", "agreed", "by the desk"]


def test_a_table_over_the_plan_is_laid_over_the_new_plan(in_excel):
    def change(made):
        made["Plan"].auto_filter.ref = None
        add_table(made["Plan"], "A1:U5", "Stops")
        made.create_sheet("Report")["A1"] = "=SUM(Stops[Cost])"

    workbook = in_excel(change)
    for stops, area in (("+C1 -C1", "A1:U3"), ("", "A1:U2"), ("+C1 +C2 -C1 -C2", "A1:U5")):
        workbook = resave(workbook, workbook.tables, plan=plan(Big=stops))
        made = openpyxl.load_workbook(workbook.source.path)
        assert (made["Plan"].tables["Stops"].ref, made["Plan"].auto_filter.ref) == (area, None)
        assert made["Report"]["A1"].value == "=SUM(Stops[Cost])"


def test_nothing_is_left_naming_what_is_erased(in_excel):
    def change(made):
        typing({"Plan V1": "Agent", "Plan V2": "x", "Summary F2": "Rate", "Summary F3": 5})(made)
        made["Plan"].auto_filter.ref = None
        add_table(made["Plan"], "A1:V5", "Stops")
        add_table(made["Summary"], "F2:F3", "Rates")
        report = made.create_sheet("Report")
        report.append(["=COUNTA(Stops[Agent])", "=SUM(rates)+Summary!F3", '=Summary!B6&"Rates"', "=Plan!A:V"])
        report.add_data_validation(DataValidation("list", "Plan!$V$2:$V$5", sqref="A2"))
        made.defined_names["Rate"] = DefinedName("Rate", attr_text="Rates[Rate]")
        chart = BarChart()
        chart.add_data(Reference(made["Summary"], range_string="Summary!F3:F4"))
        report.add_chart(chart, "A5")

    workbook = in_excel(change)
    assert losses(workbook)[-1].endswith("defined names, formulas or rules in Report, a chart in Report")
    made = openpyxl.load_workbook(solve(workbook, accept_losses=True).source.path)
    report = made["Report"]
    assert next(report.values) == (
        "=COUNTA(#REF!)", "=SUM(#REF!)+Summary!#REF!", '=Summary!B6&"Rates"', "=Plan!A:V"
    )  # fmt: skip
    assert made.defined_names["Rate"].attr_text == "#REF!"
    assert report.data_validations.dataValidation[0].formula1 == "Plan!#REF!"
    assert report._charts[0].series[0].val.numRef.f == "'Summary'!#REF!"


def test_a_typed_plans_columns_are_the_planners_even_under_our_headings(tmp_path):
    lines = [["Ship", "Cargo", "Action", "Site", "Cost"], ["Big", "C1", "load", "north buoy", 5]]
    assert losses(opened(tmp_path, Plan=lines))[0].endswith('the column "Site", the column "Cost"')


def test_a_pivot_source_does_not_name_a_removed_table(in_excel):
    def change(made):
        typing({"Summary F2": "Rate", "Summary F3": 5})(made)
        add_table(made["Summary"], "F2:F3", "Rates")

    contents = parts(path := in_excel(change).source.path)
    kind = b"http://schemas.openxmlformats.org/officeDocument/2006/relationships/pivotCacheDefinition"
    link = b'<Relationship Id="p" Type="%s" Target="cache.xml"/></Rel' % kind
    contents["xl/_rels/workbook.xml.rels"] = contents["xl/_rels/workbook.xml.rels"].replace(b"</Rel", link)
    repack(path, contents | {"xl/cache.xml": '<cacheSource><worksheetSource name="Rates"/></cacheSource>'})
    solve(read_workbook(path), accept_losses=True)
    assert b'<worksheetSource sheet="Summary" ref="F2:F3"/>' in parts(path)["xl/cache.xml"]
