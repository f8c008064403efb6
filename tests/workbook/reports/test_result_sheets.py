from dataclasses import replace

import openpyxl
import pytest

from pdp_desktop.spreadsheet.faults import WouldLose
from pdp_desktop.tables.layout import DEMAND, FLEET
from pdp_desktop.tables.to_case import build_case
from pdp_desktop.workbook.reading.opening import read_workbook
from pdp_desktop.workbook.saving.save import export_comparison
from pdp_desktop.workbook.scenario_sheet import Scenario
from solver.check import check
from solver.planning.replanning import comparison
from tests.cases import at, plan, small_case, with_cargo
from tests.workbook.books import BEST, opened, parts, rows, solved, through_libreoffice
from tests.workbook.saving.test_save import resave

RESULTS = ["Summary", "Plan", "Ships", "Unserved", "Gantt", "Convergence"]


@pytest.fixture
def workbook(tmp_path):
    first = opened(tmp_path)
    return resave(first, first.tables, result=solved(first.case))


def summary(workbook):
    return {line[0]: line[1] for line in openpyxl.load_workbook(workbook.source.path)["Summary"].values}


def edited(workbook, **cells):
    made = openpyxl.load_workbook(workbook.source.path)
    for cell, value in cells.items():
        made["Plan"][cell] = value
    made.save(workbook.source.path)
    return read_workbook(workbook.source.path)


def test_result_sheets_hold_real_dates_and_numbers(workbook):
    made = openpyxl.load_workbook(workbook.source.path)
    assert made.sheetnames == [*rows(), *RESULTS]
    assert list(made["Plan"].values)[2] == (
        "Big", "C2", "load", "P2", at(17), 0, at(17), at(22), at(15), at(40), 50_000, 90_000, 20, 350,
        23, 0, None, 10, None, None, None,
    )  # fmt: skip
    figures = summary(workbook)
    assert [figures[label] for label in ("Status", "Cost", "Fuel", "Gap")] == ["optimal", 2950, 2200, 0]
    assert (made["Plan"].freeze_panes, made["Plan"].auto_filter.ref) == ("B2", "A1:U5")
    assert "L C1" in [value for line in made["Gantt"].values for value in line]
    assert len(made["Convergence"]._charts) == 1
    assert (workbook.plan, workbook.stale, workbook.plan_faults, workbook.notes) == (BEST, False, (), ())


def test_solving_again_adds_no_sheets_parts_or_styles(workbook):
    before = parts(workbook.source.path)
    again = resave(workbook, workbook.tables, result=solved(workbook.case))
    after = parts(again.source.path)
    assert (set(after), after["xl/styles.xml"]) == (set(before), before["xl/styles.xml"])
    assert check(again.case, again.plan).cost.total == 2950


def test_a_cargo_left_out_has_its_reason(workbook):
    tables = workbook.tables.with_cell(DEMAND, 1, "volume", 200_000)
    again = resave(workbook, tables, plan=plan(Big="+C1 -C1"))
    cargo, kind, reason, *_ = list(openpyxl.load_workbook(again.source.path)["Unserved"].values)[1]
    assert (cargo, kind) == ("C2", "mandatory") and "200,000" in reason


def test_an_edited_plan_is_read_back_with_its_broken_rules_by_row(workbook):
    assert edited(workbook, B4="c2", B5="C1").plan == plan(Big="+C1 +C2 -C2 -C1")
    again = edited(workbook, A3="Small", A4="Small", C5="sail")
    assert [fault.place for fault in again.plan_faults] == ["Plan C5", "Plan A2", "Plan A3"]
    assert again.stale and "may not load at P2" in again.plan_faults[2].message


@pytest.mark.parametrize("given", ["nothing", "plan", "result"])
def test_a_plan_for_an_earlier_case_is_stale_and_never_optimal(workbook, given):
    options = {"nothing": {}, "plan": {"plan": BEST}, "result": {"result": solved(workbook.case)}}[given]
    again = resave(workbook, workbook.tables.with_setting("fuel_price", 200.0), **options)
    assert (again.stale, again.plan, summary(again)["Status"]) == (True, BEST, "stale")


def test_an_unchanged_plan_keeps_its_proof(workbook):
    assert summary(resave(workbook, workbook.tables, plan=workbook.plan))["Status"] == "optimal"


def test_additions_to_a_result_sheet_are_not_dropped_unasked(workbook):
    again = edited(workbook, P1="Agent")
    with pytest.raises(WouldLose, match='the column "Agent"'):
        resave(again, again.tables, result=solved(again.case))


def test_names_stay_text_in_every_sheet(workbook):
    tables = workbook.tables.renamed(FLEET, "Big", "=1+1").renamed(DEMAND, "C2", "#N/A")
    best = plan(**{"=1+1": "+C1 +#N/A -C1 -#N/A"})
    again = resave(workbook, tables, result=solved(build_case(tables).case, best))
    cells = [cell for sheet in openpyxl.load_workbook(again.source.path) for line in sheet for cell in line]
    assert {cell.data_type for cell in cells if cell.value in ("=1+1", "#N/A")} == {"s"}
    assert again.plan == best


def test_scenarios_and_results_outlive_another_spreadsheet_program(workbook):
    kept = (Scenario("=Dear, fuel", workbook.tables.with_setting("fuel_price", 200.0), BEST),
            Scenario("No plan", workbook.tables))  # fmt: skip
    again = resave(workbook, workbook.tables, scenarios=kept)
    assert resave(again, again.tables).scenarios == kept
    again = read_workbook(through_libreoffice(again.source.path))
    assert (again.scenarios, again.plan, again.stale) == (kept, BEST, False)
    again = resave(again, again.tables, result=solved(again.case), scenarios=())
    assert again.scenarios == ()
    assert openpyxl.load_workbook(again.source.path).sheetnames == [*rows(), *RESULTS, "PDP scenarios"]


def test_a_comparison_is_exported(tmp_path):
    first = comparison.Scenario("Base", small_case(), BEST)
    second = replace(
        first, name="=Spot", case=with_cargo(first.case, "C2", spot_cost=9), plan=plan(Big="+C1 -C1")
    )
    export_comparison(tmp_path / "both.xlsx", comparison.compare(first, second))
    made = openpyxl.load_workbook(tmp_path / "both.xlsx")
    assert ("Total", 2950, 2609, -341) in made["Comparison"].values
    assert list(made["Input changes"].values)[1:] == [("Demand", "C2", "Spot cost", None, 9)]
    assert ("C2", "now left out", "Big", None) in [line[:4] for line in made["Cargo changes"].values]


def test_a_plan_typed_by_hand(tmp_path):
    stops = [["big", "C1", "L"], ["Big", "C1", "Descarregamento"], ["Total", 2, 2], ["Small", "C9"]]
    workbook = opened(tmp_path, Plano=[["Navio", "Carga", "Ação"], *stops, ["Small", "c 02", "load"]])
    assert workbook.notes == () and workbook.plan.stops_of("Big") == plan(Big="+C1 -C1").stops_of("Big")
    blank, unknown = map(str, workbook.plan_faults)
    assert blank == "Plano C5: Action is blank" and unknown.endswith('did you mean "C2"?')


def test_a_long_remark_fits_excel(workbook):
    resave(workbook, workbook.tables, result=replace(solved(workbook.case), notices=("word " * 9000,)))
    assert summary(workbook)["Status"] == "optimal"
