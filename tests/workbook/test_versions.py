import json
import math
from dataclasses import replace

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName

from pdp_desktop import api
from pdp_desktop.spreadsheet import WouldLose
from pdp_desktop.tables import build_case, tables_from_case, tables_from_json, tables_to_json
from pdp_desktop.tables.layout import CLOSURES, DEMAND, SITES
from pdp_desktop.workbook.reading import read_workbook
from pdp_desktop.workbook.saving import save_workbook
from pdp_desktop.workbook.scenario_sheet import Scenario
from solver.case import Closure, Downtime
from tests.cases import at, small_case, stops, with_cargo, with_ship
from tests.workbook.books import BEST, book, opened, saved

CASE = small_case()
HELD = BEST.with_route("Big", BEST.stops_of("Big"), {stops("+C1")[0]: at(11)})
LATER = [
    replace(CASE, sites=(replace(CASE.sites[0], berths=2), *CASE.sites[1:])),
    replace(CASE, closures=(Closure("T", at(1), at(2)),)),
    replace(CASE, downtimes=(Downtime("Small", "T", at(1), at(2)),)),
    replace(CASE, settings=replace(CASE.settings, buffer=1)),
    replace(CASE, distances={**CASE.distances, ("P2", "P1"): math.inf}),
    with_cargo(CASE, "C1", buffer=1),
    *(with_ship(CASE, "Small", **{flag: True}) for flag in ("just_loaded", "arriving", "alongside")),
]


def stamps(path):
    made = openpyxl.load_workbook(path)
    return int(made.defined_names["PDP_Format_Version"].value), dict(made["Settings"].values)[
        "Format version"
    ]


def version_1(folder, cells=None, **sheets):
    made = book(cells, **sheets)
    made.defined_names["PDP_Format_Version"] = DefinedName("PDP_Format_Version", attr_text="1")
    return read_workbook(saved(folder, made))


def warnings(workbook):
    return [str(note) for note in workbook.notes if note.warning]


@pytest.mark.parametrize("case", LATER)
def test_version_2_is_stamped_only_while_it_is_needed(tmp_path, case):
    api.save(path := tmp_path / "case.xlsx", case)
    assert stamps(path) == (2, 2)
    api.save(path, with_cargo(CASE, "C2", buffer=0), original=api.read(path))
    assert stamps(path) == (1, 1)


def test_a_held_stop_or_a_scenario_needs_it_too_even_if_the_save_leaves_them_alone(tmp_path):
    path, tables = tmp_path / "case.xlsx", tables_from_case(CASE)
    source = None
    for given, version in (
        ({"plan": HELD}, 2),
        ({}, 2),
        ({"plan": BEST}, 1),
        ({"scenarios": [Scenario("Fog", tables_from_case(LATER[1]))]}, 2),
        ({}, 2),
        ({"scenarios": [Scenario("Late", tables, HELD)]}, 2),
        ({"scenarios": [Scenario("Plain", tables, BEST)]}, 1),
    ):
        source = save_workbook(path, tables, source, **given).source
        assert stamps(path) == (version, version)


def test_what_is_typed_into_our_own_version_1_workbook_is_read(tmp_path):
    api.save(path := tmp_path / "case.xlsx", CASE)
    made = openpyxl.load_workbook(path)
    made["Sites"]["G2"] = 2
    made.save(path)
    assert api.read(path).case.site["T"].berths == 2


def test_an_older_workbook_keeps_its_namesakes_through_every_save(tmp_path):
    cells = {"Sites G1": "Berths", "Sites G2": 4, "Demand L1": "Buffer (m3)", "Demand L2": "some"}
    cells |= {"Settings A5": "Folga", "Settings B5": 9, "Fleet H1": "Alongside", "Fleet H2": "pier 2"}
    workbook = version_1(tmp_path, cells, Closures=[["Month", "Closed by"], ["May", "accounts"]])
    assert workbook.case == CASE and len(warnings(workbook)) == 5
    assert any(told.startswith("Sites G1") and '"PDP Berths"' in told for told in warnings(workbook))

    tables = workbook.tables.with_cell(SITES, 0, "berths", 1).with_cell(DEMAND, 0, "buffer", 2)
    tables = tables.with_setting("buffer", 3.0).with_new_row(
        CLOSURES, {"site": "T", "begins": at(1), "ends": at(2)}
    )
    recovered = replace(
        tables_from_json(tables_to_json(workbook.tables)), placements=workbook.tables.placements
    )
    path, source = workbook.source.path, replace(workbook.source, tables=recovered)
    for wanted in (workbook.tables, tables, workbook.tables):
        source = save_workbook(path, wanted, source).source
        assert api.read(path).case == build_case(wanted).case
    made = openpyxl.load_workbook(path)
    assert (made["Sites"]["G2"].value, made["Sites"]["H1"].value) == (4, "PDP Berths")
    assert made["Closures"]["A2"].value == "May" and "PDP Closures" in made


def test_a_near_miss_of_a_later_name_is_a_warning(tmp_path):
    cells = {"Sites G1": "Berth", "Sites G2": "north", "Settings A5": "Buffers", "Settings B5": 2}
    workbook = opened(tmp_path, cells, Closuress=[["x"]])
    assert workbook.case == CASE and len(warnings(workbook)) == 3


@pytest.mark.parametrize(
    ("site", "begins"), [("Singapore", at(90)), ("P1", at(1)), ("T", "05/01/2027 10:00")]
)
def test_a_sheet_with_our_headings_is_read_unless_it_would_stop_an_older_workbook(tmp_path, site, begins):
    headings = ["Ship", "Site", "From", "Until"]
    assert version_1(tmp_path, Downtime=[headings, ["Big", "T", at(90), at(99)]]).case.downtimes
    workbook = version_1(tmp_path, Downtime=[headings, ["Big", site, begins, at(99)]])
    assert workbook.case == CASE and any("cannot be read as it is: Downtime" in w for w in warnings(workbook))


def test_an_older_plans_own_not_before_neither_spoils_it_nor_is_lost_unasked(tmp_path):
    lines = [["Big", stop.cargo, stop.action.value, "ask the agent"] for stop in BEST.stops_of("Big")]
    workbook = version_1(tmp_path, Plan=[["Ship", "Cargo", "Action", "Not before"], *lines])
    source = save_workbook(workbook.source.path, workbook.tables, workbook.source).source
    for read in (workbook, read_workbook(source.path)):
        assert read.plan == BEST and not read.stale and '"PDP Not before"' in warnings(read)[0]
    with pytest.raises(WouldLose, match="Not before"):
        save_workbook(source.path, workbook.tables, source, plan=HELD)
    save_workbook(source.path, workbook.tables, source, plan=HELD, accept_losses=True)
    assert read_workbook(source.path).plan == HELD


def test_tables_packed_by_version_1_still_load():
    tables = tables_from_case(CASE)
    data = json.loads(tables_to_json(tables))
    del data["lists"]["Closures"], data["lists"]["Downtime"], data["namesakes"]
    assert tables_from_json(json.dumps(data)) == tables
