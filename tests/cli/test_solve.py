import io
import json
import sys
from pathlib import Path

import pytest

from pdp_desktop import api
from pdp_desktop.cli import main
from pdp_desktop.log import log_path
from solver.events import PlanFound, ShortfallProven
from solver.options import ArcOptions, Method, Options
from solver.planning import Explainer
from tests.cases import at, plan, small_case, with_cargo, with_ship
from tests.cli.conftest import BEST

DEMAND = (
    "Cargo;Platform;Terminal;Volume;Load from;Load until;Load hours;Discharge from;Discharge until;"
    "Discharge hours\n{};P1;T;{};05/01/2027 10:00;06/01/2027 10:00;5;06/01/2027 10:00;09/01/2027 10:00;4\n"
)


def test_json_events_and_workbook(pdp, solver, case_file, saved_case):
    ran = pdp("solve", case_file, "--json", "-", "--events", "events.jsonl", "--out", "plan.xlsx")
    result = json.loads(ran.out)
    assert ran.status == 0 and case_file.read_bytes() == saved_case
    assert [result[key] for key in ("status", "cost", "bound", "gap", "unserved")] == [
        "optimal",
        2950,
        2950,
        0,
        [],
    ]
    assert sum(result["cost_parts"].values()) == 2950
    (route,) = result["routes"]
    assert route["stops"][1] == {
        "cargo": "C2",
        "action": "load",
        "site": "P2",
        "arrival": "2027-01-04T17:00:00",
        "start": "2027-01-04T17:00:00",
        "end": "2027-01-04T22:00:00",
        "on_board": 90_000,
        "advised_speed": 10,
    }
    assert result["slow_steaming"] == {"fuel": 0, "money": 0, "co2": 0, "share": 0}
    assert [json.loads(line) for line in Path("events.jsonl").read_text().splitlines()] == [
        {"seconds": 0.1, "cost": None, "bound": 2000},
        {"seconds": 0.2, "cost": 2950, "bound": 2000},
        {"seconds": 0.3, "cost": 2950, "bound": 2950},
    ]
    assert api.read("plan.xlsx").plan.stops_of("Big") == BEST.stops_of("Big")


def test_each_event_is_on_disk_at_once(pdp, solver, case_file):
    seen = []
    solver.then = lambda: seen.extend(Path("events.jsonl").read_text().splitlines())
    pdp("solve", case_file, "--events", "events.jsonl")
    assert len(seen) == 3


def test_without_an_output_the_plan_is_printed(pdp, solver, case_file):
    out = pdp("solve", case_file).out
    assert "2027-01-04 17:00  load       C2  P2" in out and "Optimal" in out


def test_flags_reach_the_solver(pdp, solver, case_file):
    flags = "--method arcs --time-limit 2.5 --gap 0.01 --threads 1 --seed 7 --cut-nodes 3 --cuts-per-family 5"
    more = "--cut-families fork,capacity --no-heuristic-start --no-strong-branching"
    pdp("solve", case_file, *flags.split(), *more.split())
    arcs = ArcOptions(3, 5, ("capacity", "fork"), False, False)
    left = solver.job.options.time_limit  # after reading
    assert 1.25 <= left <= 2.5 and solver.job.options == Options(Method.ARCS, left, 0.01, 1, 7, arcs)


def test_a_rule_that_an_import_breaks_is_named_by_row(pdp):
    api.save("solved.xlsx", small_case(), plan=BEST)
    Path("new.csv").write_text("Cargo;Volume\nC2;70000\n")
    ran = pdp("check", "solved.xlsx", "--demand", "new.csv", "--merge")
    assert ran.status == 1 and "Plan A3: row 3: Big leaves P2 with 110,000" in ran.out


def test_json_times_are_whole_seconds(pdp, solver):
    api.save("late.xlsx", with_ship(small_case(), "Big", available_from=at(0.7 / 3600)))
    stop = json.loads(pdp("solve", "late.xlsx", "--json", "-").out)["routes"][0]["stops"][0]
    assert stop["start"] == "2027-01-04T10:00:01"


def test_mandatory_cargo_left_out(pdp, solver):
    api.save("big.xlsx", with_cargo(small_case(), "C2", volume=200_000))
    solver.events = (PlanFound(0.1, plan(Small="+C1 -C1"), 1600.0, 1), ShortfallProven(0.2, 1))
    ran = pdp("solve", "big.xlsx", "--json", "-")
    result = json.loads(ran.out)
    assert (ran.status, result["status"], result["bound"], result["gap"]) == (1, "infeasible", None, None)
    assert result["unserved"][0]["cargo"] == "C2" and "too small" in result["unserved"][0]["reason"]


def test_a_failure_still_writes_the_best_plan(pdp, solver, case_file):
    solver.failure = "The solver failed.\nTraceback (most recent call last):\nMemoryError"
    ran = pdp("solve", case_file, "--json", "out.json", "--out", "plan.xlsx")
    assert ran.status == 3 and "MemoryError" in ran.err and "Traceback" in log_path().read_text("utf-8")
    assert json.loads(Path("out.json").read_text())["cost"] == 2950 and api.read("plan.xlsx").plan


def test_a_plan_sheet_starts_the_solve_and_survives_an_immediate_stop(pdp, solver):
    api.save("solved.xlsx", small_case(), plan=BEST)
    solver.events = ()
    ran = pdp("solve", "solved.xlsx", "--json", "-", "--out", "solved.xlsx")
    assert solver.job.start.stops_of("Big") == BEST.stops_of("Big")
    assert (ran.status, json.loads(ran.out)["status"], json.loads(ran.out)["cost"]) == (0, "feasible", 2950)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--out missing/plan.xlsx", "does not exist"),
        ("--out plan.csv", ".xlsx"),
        ("--json .", "is a folder"),
        ("--json case.xlsx", "both name"),
        ("--events ./case.xlsx", "both name"),
        ("--json - --events -", "both name"),
        ("--demand d.xlsx --out d.xlsx", "both name"),
        ("--time-limit nan", "--time-limit"),
        ("--time-limit -1", "--time-limit"),
        ("--gap 5", "0.01 for 1 %"),
        ("--threads 0", "--threads"),
        ("--cut-families spoon", "'spoon' is not one of"),
        ("--demand missing.csv", "missing.csv"),
    ],
)
def test_refusals_come_before_the_solve(pdp, solver, case_file, saved_case, flags, words):
    ran = pdp("solve", "case.xlsx", *flags.split())
    assert ran.status == 2 and words in ran.err
    assert solver.job is None and case_file.read_bytes() == saved_case


def test_a_file_changed_during_the_solve_is_kept_and_so_is_the_plan(pdp, solver, case_file, folder):
    edited = with_cargo(small_case(), "C1", volume=1000)
    solver.then = lambda: api.save(case_file, edited)
    ran = pdp("solve", case_file, "--out", case_file)
    (copy,) = set(folder.glob("*.xlsx")) - {case_file}
    assert ran.status == 2 and copy.name in ran.err
    assert api.read(case_file).case.cargoes == edited.cargoes and api.read(copy).plan


def test_an_ambiguous_import_names_its_flags_and_takes_them(pdp, solver, case_file):
    Path("demand.csv").write_text(DEMAND.format("N1", "30.000"), encoding="utf-8")
    solver.events = ()
    ran = pdp("solve", case_file, "--demand", "demand.csv")
    assert ran.status == 2 and "--date-order" in ran.err
    flags = ("--demand", "demand.csv", "--date-order", "dmy", "--decimal", "comma")
    assert "Note: " in pdp("solve", case_file, *flags, "--out", "new.xlsx").err
    (cargo,) = api.read("new.xlsx").case.cargoes
    assert (cargo,) == solver.job.case.cargoes and (cargo.volume, cargo.load_window.opens.day) == (30_000, 5)
    pdp("solve", case_file, *flags, "--merge")
    assert list(solver.job.case.cargo) == ["C1", "C2", "N1"]


def test_a_hemmati_instance_is_told_in_hours(pdp, solver):
    lines = "2 1 1,1,0,10 1 1,1 1,1,2,5,900,3,9,0,50 1,1,1,0,0 1,1,2,7,20 1,2,1,7,20 1,2,2,0,0 1,1,2,5,2,6"
    Path("instance.txt").write_text(lines.replace(" ", "\n"), encoding="ascii")
    solver.events = (PlanFound(0.1, api.Plan((api.Route("1", plan(S="+1 -1").stops_of("S")),)), 31.0, 0),)
    ran = pdp("solve", "instance.txt", "--json", "-", "--out", "plan.xlsx")
    assert [stop["start_hour"] for stop in json.loads(ran.out)["routes"][0]["stops"]] == [3, 12]
    assert ran.status == 0 and Path("plan.xlsx").exists()


def test_a_terminal_gets_one_line_redrawn(solver, case_file, monkeypatch):
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", terminal)
    assert main(["solve", str(case_file)]) == 0
    assert (
        "s  cost 2,950  bound 2,000  gap 32.20 %" in terminal.getvalue() and "\n" not in terminal.getvalue()
    )


def test_the_reasons_are_worked_out_once_for_the_report_and_the_workbook(pdp, solver, case_file, monkeypatch):
    asked = []
    monkeypatch.setattr("solver.planning.why.explain._last_reasons", [])
    monkeypatch.setattr(Explainer, "reason_left_out", lambda _, cargo: asked.append(cargo) or "No ship.")
    for carried, left in (("C1", "C2"), ("C2", "C1")):
        solver.events = (PlanFound(0.1, plan(Big=f"+{carried} -{carried}"), 1.0, 1),)
        assert f"Cargo {left} is left out. No ship." in pdp("solve", case_file, "--out", "plan.xlsx").out
    assert asked == ["C2", "C1"]
