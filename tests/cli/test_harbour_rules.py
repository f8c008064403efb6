import json
from dataclasses import replace
from datetime import datetime

from pdp_desktop import api
from solver.events import PlanFound
from tests.cases import at, window, with_cargo
from tests.workbook.test_harbour_rules import BOTH, one_berth


def test_the_json_tells_of_held_stops_and_downtime(pdp, solver):
    case = replace(one_berth(), downtimes=(api.Downtime("Big", "T", at(60), at(70)),))
    api.save("case.xlsx", case)
    timed = api.retime(case, BOTH)
    solver.events = (PlanFound(0.1, timed, api.check(case, timed).cost.total, 0),)
    big, small = json.loads(pdp("solve", "case.xlsx", "--json", "-").out)["routes"]
    assert [(d["from"], d["stops_before"]) for d in big["downtimes"]] == [("2027-01-06T12:00:00", 2)]
    assert small["stops"][0]["start"] == "2027-01-04T15:20:00" and "not_before" not in big["stops"][0]
    assert datetime.fromisoformat(small["stops"][0]["not_before"]) == timed.routes[1].held[0].not_before
    assert "downtime at T until 2027-01-06 22:00" in pdp("solve", "case.xlsx").out


def test_check_and_solve_warn_of_an_overbooked_site(pdp, solver):
    case = with_cargo(one_berth(), "C1", load_window=window(10, 11))
    api.save("case.xlsx", with_cargo(case, "C2", load_window=window(10, 11)))
    solver.events = ()
    for command in ("check", "solve"):
        warnings = [line for line in pdp(command, "case.xlsx").err.splitlines() if line.startswith("Warning")]
        assert any(all(name in line for name in ("P1", "C1", "C2")) for line in warnings)


def test_check_times_a_plan_again_round_the_berths(pdp):
    api.save("solved.xlsx", one_berth(), plan=BOTH)
    ran = pdp("check", "solved.xlsx")
    assert ran.status == 0 and "timed again" in ran.err


def test_a_doubt_about_an_imported_list_names_its_cell_there(pdp, case_file, folder):
    (folder / "hours.csv").write_text("Cargo;Load hours\nC2;600\n")
    assert (
        "Warning: hours.csv B2: Load hours of C2"
        in pdp("check", case_file, "--demand", "hours.csv", "--merge").err
    )
