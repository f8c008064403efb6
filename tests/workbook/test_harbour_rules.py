"""Berths, closures, downtime, the buffer and held stops, from the cell to the case and back."""

from dataclasses import replace
from datetime import datetime, timedelta

import openpyxl
import pytest

from pdp_desktop import api
from pdp_desktop.tables import Ambiguity, Conventions, Doubt, build_case, tables_from_json, tables_to_json
from pdp_desktop.tables.layout import CLOSURES, DOWNTIME, FLEET, SITES
from pdp_desktop.workbook.reading import read_workbook
from pdp_desktop.workbook.saving import save_workbook, write_template
from pdp_desktop.workbook.scenario_sheet import Scenario
from solver.case import Closure, Downtime
from solver.check import check
from solver.plan import HeldStop
from solver.timing import retime
from tests.cases import at, harbour_case, plan, small_case, stops, with_cargo
from tests.workbook.books import complaints, opened, rows, through_libreoffice

SHUT, DOCK = ["Site", "From", "Until", "Reason"], ["Ship", "Site", "From", "Until", "Reason"]
BOTH = plan(Big="+C1 -C1", Small="+C2 -C2")


def one_berth():
    """Both ships reach P1 at hour 10 1/3, and only C2 can wait."""
    case = with_cargo(small_case(), "C2", platform="P1", load_window=small_case().cargo["C1"].load_window)
    case = with_cargo(case, "C1", load_window=api.Window(at(0), at(11)), load_hours=5.00007)
    sites = tuple(replace(site, berths=1) if site.name == "P1" else site for site in case.sites)
    return replace(case, sites=sites, distances={**case.distances, ("T", "P1"): 310 / 3})


def edited(path, cells):
    book = openpyxl.load_workbook(path)
    for place, value in cells.items():
        title, cell = place.split()
        book[title][cell] = value
    book.save(path)
    return path


def table(path, title):
    headings, *body = openpyxl.load_workbook(path)[title].values
    return [dict(zip(headings, row, strict=True)) for row in body]


def test_they_are_read_as_a_brazilian_planner_types_them(tmp_path):
    cells = {"Sites G1": "BERÇOS", "Sites G2": "2", "Sites G3": "-", "Demand L1": "Folga (dias)"}
    cells |= {"Demand L2": 0.5, "Demand L3": 0, "Settings A5": "Folga", "Settings B5": "1:30"}
    shut = [
        ["Paradas de janeiro"], [], ["Motivo", "ponto", "De", "Hora", "Até"],
        ["Total", " p1", "13/01/2027", "6h30", "14/01/2027"],
        [7, "P1", "05/01/2027", "12:00", "05/01/2027 18:00"],
    ]  # fmt: skip
    dock = [["Navio", "Ponto", "De", "Até"], ["small", "t", at(100), at(120)], ["Conferir com o estaleiro"]]
    case = opened(tmp_path, cells, Fechamentos=shut, Indisponibilidades=dock).case
    assert [site.berths for site in case.sites] == [2, None, None]
    assert [cargo.buffer for cargo in case.cargoes] == [12, 0] and case.settings.buffer == 1.5
    assert case.closures == (
        Closure("P1", at(222.5), at(264) - timedelta(seconds=1), "Total"),
        Closure("P1", at(36), at(42), "7"),
    )
    assert case.downtimes == (Downtime("Small", "T", at(100), at(120)),)


UNTIL = {"Fleet H1": "Available until", "Fleet H2": at(105), "Fleet I1": "End site", "Fleet I2": "T"}
ALONGSIDE = {"Fleet H1": "Alongside", "Fleet H2": "x", "Fleet H3": "x", "Fleet G2": at(1), "Fleet G3": at(1)}
FROZEN = {"Fleet H1": "Frozen stops", "Fleet H2": "load C1", "Fleet H3": "load C2", "Demand B3": "P1"}
FROZEN |= {"Demand F2": at(11), "Demand E3": at(10), "Demand F3": at(11), "Sites G1": "Berths", "Sites G3": 1}
THIRD = {"Fleet": [*rows()["Fleet"], ["Third", 1000, 2, 1, "no", "P1", at(0)]]}


@pytest.mark.parametrize(
    ("cells", "sheets", "start", "words"),
    [
        ({"Sites G1": "Berths", "Sites G2": 0}, {}, "Sites G2: ", "whole number of at least 1"),
        ({"Sites G1": "Berths", "Sites G3": 1.5}, {}, "Sites G3: ", "whole number"),
        ({"Sites G1": "Berths", "Sites G3": "two"}, {}, "Sites G3: ", "whole number"),
        ({"Demand L1": "Buffer (h)", "Demand L2": -1}, {}, "Demand L2: ", "0 or more"),
        ({}, {"Closures": [SHUT, ["P1", at(9), at(8)]]}, "Closures C2: ", "(Closures B2)"),
        ({}, {"Closures": [SHUT, ["P9", at(8), at(9)]]}, "Closures A2: ", "not a site"),
        ({}, {"Closures": [SHUT, ["P1", at(8)]]}, "Closures C2: ", "blank"),
        ({}, {"Downtime": [DOCK, ["Big", "T", "=Fleet!G2", "=Fleet!G2+1"]]}, "Downtime C2: ", "formula"),
        ({}, {"Downtime": [DOCK, ["Big", "T", at(95), at(99)], ["Big", "T", at(90), at(96)]]},
         "Downtime C2: ", "(Downtime D3)"),
        ({}, {"Downtime": [DOCK, ["Big", "T", at(1), at(2)], ["Big", "P1", at(5), at(9)]]},
         "Downtime C3: ", "7 h late"),
        (UNTIL, {"Downtime": [DOCK, ["Big", "P1", at(90), at(100)]]}, "Downtime D2: ", "5 h after"),
        ({"Distances D2": "no"}, {"Downtime": [DOCK, ["Big", "P2", at(90), at(99)]]},
         "Downtime B2: ", "sail"),
        (ALONGSIDE | {"Sites G1": "Berths", "Sites G2": 1}, THIRD, "Fleet H3: ", "(Sites G2)"),
        (FROZEN, {}, "Fleet H", "(Sites G3)"),
    ],
)  # fmt: skip
def test_a_mistake_is_named_by_its_cell(tmp_path, cells, sheets, start, words):
    told = complaints(tmp_path, cells, **sheets)
    assert any(message.startswith(start) and words in message for message in told), told


def test_a_downtime_outside_availability_and_a_wrong_year_are_told(tmp_path):
    workbook = opened(
        tmp_path,
        Downtime=[DOCK, ["Big", "P1", at(-50), at(-20)], ["Big", "P1", at(-40), at(0)]],
        Closures=[SHUT, ["P1", at(8790), at(8800)], ["P1", at(8890), at(8900)], ["T", at(90), at(8860)]],
    )
    told = {note.place: note for note in workbook.notes}
    assert workbook.case and "is skipped" in told["Downtime C2"].message
    assert isinstance(told["Closures B2"], Doubt) and "likewise B3" in told["Closures B2"].message
    assert "365 days long" in told["Closures C4"].message


def test_a_span_with_no_end_in_sight_can_be_checked_and_reported(tmp_path):
    never = datetime(9999, 12, 31, 23, 59, 59)
    dock = [DOCK, ["Small", "T", at(1), never]]
    case = opened(tmp_path, Closures=[SHUT, ["P1", at(1), never]], Downtime=dock).case
    api.save(tmp_path / "plan.xlsx", case, plan=BOTH)
    assert api.Rule.CLOSURE in {breach.rule for breach in check(case, BOTH).breaches}


def test_the_leg_to_a_yard_is_measured_round_the_land(tmp_path):
    sites = [*rows()["Sites"], ["Yard", "terminal", -8.4, -34.94]]
    case = opened(tmp_path, Sites=sites, Downtime=[DOCK, ["Big", "Yard", at(400), at(420)]]).case
    assert case.distance("T", "Yard") > 1.05 * case.position("T").miles_to(case.position("Yard"))


def test_renaming_and_removing_reach_their_rows(tmp_path):
    dock = [DOCK, ["Big", "P1", at(90), at(99)], ["Small", "T", at(90), at(99)]]
    tables = opened(tmp_path, Closures=[SHUT, ["P1", at(1), at(2)]], Downtime=dock).tables
    case = build_case(tables.renamed(SITES, "P1", "North").renamed(FLEET, "Big", "Large")).case
    assert (case.closures[0].site, case.downtimes[0].ship, case.downtimes[0].site) == (
        "North",
        "Large",
        "North",
    )
    assert [row.get("ship") for row in tables.without_rows(FLEET, [0]).rows(DOWNTIME)] == ["Small"]
    without = tables.without_rows(SITES, [1])
    assert not without.rows(CLOSURES) and "Downtime B2" in [
        fault.place for fault in build_case(without).faults
    ]
    assert tables_from_json(tables_to_json(tables)) == tables


def test_a_save_patches_their_rows_and_keeps_the_planners_column(tmp_path):
    shut = [[*SHUT, "Told by"], *(["P1", at(h), at(h + 1), "swell", who] for h, who in enumerate("abc"))]
    workbook = opened(tmp_path, Closures=shut)
    tables = workbook.tables.without_rows(CLOSURES, [0]).with_cell(CLOSURES, 1, "reason", "=wind")
    tables = tables.with_duplicate(CLOSURES, 0).with_new_row(CLOSURES).with_new_row(DOWNTIME, {"ship": "Big"})
    save_workbook(workbook.source.path, tables, workbook.source)
    assert read_workbook(workbook.source.path).tables == tables
    assert [row["Told by"] for row in table(workbook.source.path, "Closures")] == ["b", "c", None, None]


def test_the_template_has_their_sheets_and_a_new_workbook_does_not(tmp_path):
    write_template(tmp_path / "template.xlsx")
    api.save(tmp_path / "new.xlsx", small_case())
    template, new = (
        set(openpyxl.load_workbook(tmp_path / n).sheetnames) for n in ("template.xlsx", "new.xlsx")
    )
    assert template - new == {"Closures", "Downtime"}


@pytest.mark.parametrize("seed", range(4))
def test_a_case_comes_back_as_it_was_saved(tmp_path, seed):
    case = harbour_case(seed)
    api.save(tmp_path / "case.xlsx", case)
    assert replace(api.read(tmp_path / "case.xlsx").case, estimates={}) == case


@pytest.fixture
def solved(tmp_path):
    api.save(tmp_path / "solved.xlsx", one_berth(), plan=retime(one_berth(), BOTH))
    return tmp_path / "solved.xlsx"


@pytest.mark.parametrize("resaved", [lambda path: path, through_libreoffice], ids=["ours", "libreoffice"])
def test_a_held_stop_comes_back_valid_and_not_stale(solved, resaved):
    workbook = read_workbook(resaved(solved))
    (held,) = (entry for route in workbook.plan.routes for entry in route.held)
    assert abs(held.not_before - at(31 / 3 + 5.00007)) < timedelta(milliseconds=1)
    assert not workbook.stale and not any(note.warning for note in workbook.notes)
    assert [bool(row["Not before"]) for row in table(solved, "Plan")] == [False, False, True, False]


def test_not_before_is_read_as_typed_and_is_no_addition(solved):
    workbook = read_workbook(edited(solved, {"Plan D4": "4 Jan 2027 18h00"}))
    assert workbook.plan.routes[1].held == (HeldStop(stops("+C2")[0], at(18)),)
    save_workbook(solved, workbook.tables, workbook.source, plan=workbook.plan)
    assert table(solved, "Plan")[2]["Start"] == at(18)
    with pytest.raises(Ambiguity):
        read_workbook(edited(solved, {"Plan D4": "04/01/2027 17:00"}))
    assert read_workbook(solved, Conventions("dmy")).plan.routes[1].held[0].not_before == at(17)
    assert read_workbook(edited(solved, {"Plan D4": "soon"})).plan_faults[0].place == "Plan D4"


@pytest.mark.parametrize(("cells", "stale"), [({"Plan D4": None}, False), ({"Demand G2": 7}, True)])
def test_a_plan_that_clashes_is_timed_again(solved, cells, stale):
    workbook = read_workbook(edited(solved, cells))
    assert check(workbook.case, workbook.plan).valid and not workbook.plan_faults
    assert workbook.stale == stale and any("timed again" in note.message for note in workbook.notes)


def test_a_clash_that_no_timing_ends_is_named_by_row(solved):
    (fault,) = read_workbook(edited(solved, {"Demand F3": at(11), "Plan D4": None})).plan_faults
    assert fault.place in ("Plan A2", "Plan A4")
    assert all(words in fault.message for words in ("P1", "Big", "Small", "5 h", "4 Jan 10:20"))


def test_a_scenario_keeps_its_held_stops(solved):
    workbook = read_workbook(solved)
    kept = Scenario("One berth", workbook.tables, workbook.plan)
    save_workbook(solved, workbook.tables, workbook.source, scenarios=[kept])
    assert read_workbook(solved).scenarios == (kept,)


def test_the_result_sheets_tell_the_waits_apart_and_add_up(tmp_path):
    case = replace(
        one_berth(),
        closures=(Closure("T", at(24), at(28), "Fog"),),
        downtimes=(Downtime("Big", "P2", at(60), at(9000), "Dry dock"),),
    )
    api.save(path := tmp_path / "plan.xlsx", case, plan=retime(case, BOTH))
    _, discharge, waiting, _ = table(path, "Plan")
    assert waiting["For a berth (h)"] == pytest.approx(5.00007) == waiting["Wait (h)"]
    assert (
        discharge["For a closure (h)"] == pytest.approx(discharge["Wait (h)"]) and discharge["Wait (h)"] > 2
    )
    assert discharge["Downtime"].startswith("After this stop: Dry dock at P2")
    ships = table(path, "Ships")
    assert (ships[0]["To downtime (nm)"], ships[0]["Downtime (h)"]) == (100, 8940)
    for ship in ships:
        hours = sum(ship[f"{part} (h)"] for part in ("Sailing", "Waiting", "Handling", "Downtime"))
        assert hours == pytest.approx((ship["Finish"] - ship["Available from"]) / timedelta(hours=1))
        assert ship["Waiting (h)"] == pytest.approx(sum(v for k, v in ship.items() if k.startswith("For ")))
    gantt = {cell for row in openpyxl.load_workbook(path)["Gantt"].values for cell in row}
    assert gantt >= {"Gantt by site", "P1", "Fog", "Dry dock at P2", "Waiting for a berth", "One cell is 2 h"}


def test_the_gantt_has_a_lane_for_each_berth_up_to_six_and_one_for_a_clash(tmp_path):
    case = one_berth()
    case = replace(case, sites=(replace(case.sites[0], berths=99), *case.sites[1:]))
    api.save(tmp_path / "plan.xlsx", case, plan=BOTH)
    lanes = [row[0] for row in openpyxl.load_workbook(tmp_path / "plan.xlsx")["Gantt"].values if row[0]][-8:]
    assert lanes == [*(f"T, berth {number}" for number in range(1, 7)), "P1", "P1, no berth free"]


def test_a_case_without_them_keeps_the_plain_result_sheets(tmp_path):
    api.save(path := tmp_path / "plan.xlsx", small_case(), plan=plan(Big="+C1 -C1"))
    assert list(table(path, "Plan")[0])[3:7] == ["Site", "Arrival", "Wait (h)", "Start"]
    assert len(table(path, "Ships")[0]) == 14
    assert "Gantt by site" not in [row[0] for row in openpyxl.load_workbook(path)["Gantt"].values]
