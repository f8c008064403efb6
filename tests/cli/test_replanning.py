import json
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from pdp_desktop import api
from pdp_desktop.tables import tables_from_case, tables_from_json, tables_to_json
from tests.cases import at, stops, window, with_ship
from tests.solver.planning.test_plan_in_hand import twins, unlikely
from tests.week import PLAN, URGENT, demand_list, week


def roll(pdp, hour, *flags, name="week.xlsx"):
    ran = pdp("roll", name, "--to", at(hour).isoformat(), "--out", name, *flags)
    assert ran.status == 0, ran.err
    return ran, api.read(name)


def cells(name, sheet):
    return [cell for row in openpyxl.load_workbook(name)[sheet].values for cell in row]


def test_a_delay_is_refused_by_name_and_accepted_with_the_flag(pdp):
    case = api.roll(week(), PLAN, at(36))[0]
    api.save("late.xlsx", with_ship(case, "Big", available_from=at(51)))
    refused = pdp("solve", "late.xlsx")
    assert refused.status == 2 and "C2" in refused.err and "--accept-delays" in refused.err

    ran = pdp("solve", "late.xlsx", "--accept-delays", "--json", "-", "--out", "plan.xlsx")
    told = json.loads(ran.out)
    assert (ran.status, told["status"], told["cost"]) == (0, "optimal", 1000)
    assert ["C2 is 1 h late" in note for note in told["notes"]] == [True]
    assert any("C2 is 1 h late" in str(cell) for cell in cells("plan.xlsx", "Summary"))
    saved = api.read("plan.xlsx")
    assert saved.case.cargo["C2"].discharge_window == window(40, 51) and not saved.workbook.stale
    assert [str(note) for note in saved.notes] == told["notes"]


def test_a_fault_that_is_no_delay_does_not_name_the_flag(pdp):
    case = with_ship(api.roll(week(), PLAN, at(36))[0], "Big", available_from=at(51), capacity=10)
    api.save("case.xlsx", case)
    ran = pdp("solve", "case.xlsx", "--accept-delays")
    assert ran.status == 2 and "capacity" in ran.err and "--accept-delays" not in ran.err


def test_the_record_adds_up_over_several_rolls_and_none_is_stale(pdp):
    api.save("week.xlsx", week(), plan=PLAN)
    for hour, spent in ((1, 1700), (2, 1700), (36, 4800), (200, 5800)):
        ran, saved = roll(pdp, hour)
        assert sum(entry.cost for entry in saved.case.record) == spent
        assert api.check(saved.case, saved.plan).cost.total == 5800 - spent
        assert not (saved.workbook.stale or saved.notes) and "stale" not in cells("week.xlsx", "Summary")
    assert "Spent 1,000.00 (5,800.00 in all), and 0.00 remains." in ran.out
    assert [e.cargo for e in saved.case.record if e.what is api.Happening.DISCHARGE] == ["C1", "C2", "C3"]


def test_a_planners_cells_in_the_record_are_not_lost_unseen(pdp):
    api.save("week.xlsx", week(), plan=PLAN)
    roll(pdp, 36)
    book = openpyxl.load_workbook("week.xlsx")
    book["PDP record"]["R2"], book["PDP record"]["A12"] = "invoiced", "Total"
    book.save("week.xlsx")
    ran = pdp("roll", "week.xlsx", "--to", at(50).isoformat(), "--out", "week.xlsx")
    assert "PDP record A12: the row is not one" in ran.err and "additions: R2, A12" in ran.err
    assert ran.status == 2 and "invoiced" in cells("week.xlsx", "PDP record")


@pytest.mark.parametrize(
    ("flags", "frozen", "saving"),
    [("", "", 0), ("--freeze-hours --keep-ships", "-C2", 200), ("--freeze-hours 9 --keep-ships 75", "", 75)],
)
def test_the_flags_of_a_stable_roll(pdp, flags, frozen, saving):
    api.save("week.xlsx", week(), plan=PLAN)
    case = roll(pdp, 36, *flags.split())[1].case
    assert (case.ship["Big"].frozen_stops, case.settings.change_cost) == (stops(frozen), saving)
    assert case.cargo["C3"].agreed_ship == ("Small" if saving else None)
    assert (
        pdp("roll", "week.xlsx", "--to", "2027-01-06", "--out", "x.xlsx", "--keep-ships", "lots").status == 2
    )


@pytest.mark.parametrize("merge", [False, True])
def test_the_same_list_again_brings_nothing_back(pdp, merge):
    api.save("week.xlsx", week(), plan=PLAN)
    rolled = roll(pdp, 36, "--keep-ships")[1].case
    again = api.read("week.xlsx", demand=demand_list(Path("list.csv"), week().cargoes), merge=merge)
    assert again.case.cargoes == rolled.cargoes and not again.plan_faults
    assert not any(note.warning for note in again.notes)
    assert "Demand: already delivered, and so not brought back: C1" in map(str, again.notes)

    reused = [*week().cargoes[1:], replace(URGENT, name="c1")]
    again = api.read("week.xlsx", demand=demand_list(Path("list.csv"), reused), merge=merge)
    assert again.case.cargo["c1"] == reused[-1]
    assert any("had other dates: c1" in str(note) for note in again.notes)


def test_a_list_that_reuses_the_name_of_a_cargo_on_board_is_warned_of(pdp):
    api.save("week.xlsx", api.roll(week(), PLAN, at(36))[0])
    again = api.read("week.xlsx", demand=demand_list(Path("list.csv"), [replace(URGENT, name="C2")]))
    assert any(note.warning and "loaded already" in note.message for note in again.notes)


def test_the_record_is_kept_in_a_scenario():
    tables = tables_from_case(api.roll(week(), PLAN, at(36), keep_ships=5)[0])
    assert tables.record and tables_from_json(tables_to_json(tables)) == tables


def test_of_equal_plans_the_command_keeps_the_one_in_hand(pdp):
    kept = unlikely()
    api.save("twins.xlsx", twins(), plan=kept)
    assert pdp("solve", "twins.xlsx", "--out", "twins.xlsx").status == 0
    assert set(api.read("twins.xlsx").plan.routes) == set(kept.routes)
