import json

import openpyxl
import pytest

from pdp_desktop import api
from tests.cases import at, held, plan, rivals, window, with_cargo, with_ship

# Big leaves P1's one berth 15 to 18 h in, and Small must have it by 17: one time in four it has not.
CASE = with_cargo(rivals(), "C2", load_window=window(12, 17))
QUEUE = held(plan(Big="+C1 -C1", Small="+C2 -C2"), "+C2", 15)


def test_the_command_the_api_and_the_plan_sheet_give_the_same_figures(pdp):
    api.save("plan.xlsx", CASE, plan=QUEUE)
    ran = pdp("risk", "plan.xlsx", "--json", "-")
    told, found = json.loads(ran.out), api.risk(CASE, QUEUE)
    assert ran.status == 0
    assert told["expected_missed"] == found.expected_missed == pytest.approx(0.25, abs=0.03)
    assert told["chance_of_none"] == found.chance_of_none == pytest.approx(0.75, abs=0.03)
    figures = [(2, 0, False), (55, 0, False), (7, found.expected_missed, True), (50, 0, False)]
    assert [(s["slack_hours"], s["chance_missed"], s["fragile"]) for s in told["stops"]] == figures
    headings, *rows = openpyxl.load_workbook("plan.xlsx")["Plan"].values
    at = headings.index("Slack (h)")
    assert [(row[at], row[at + 1], row[at + 2] == "fragile") for row in rows] == figures

    assert pdp("risk", "plan.xlsx", "--json", "risk.json", "--seed", 1).status == 0
    with open("risk.json") as file:
        assert json.load(file)["expected_missed"] == api.risk(CASE, QUEUE, 1).expected_missed != figures[2][1]


def test_the_table_marks_fragile_stops_and_warns_of_what_is_not_a_window(pdp):
    case = with_cargo(CASE, "C1", load_window=window(10, 10), buffer=1)
    api.save("plan.xlsx", with_ship(case, "Big", available_until=at(29)), plan=plan(Big="+C1 -C1"))
    ran = pdp("risk", "plan.xlsx")
    assert ran.status == 1
    assert "Big   C1     load       P1          0.0   100 %  fragile" in ran.out
    assert "Chance of missing the Available until of Big: 100 %." in ran.out
    assert "leaves out 1 mandatory cargo" in ran.err
    assert "too late to keep a buffer" in ran.err


def test_a_plan_that_is_missing_broken_or_misread_is_refused(pdp, case_file):
    def refusal(*arguments):
        ran = pdp("risk", *arguments)
        assert (ran.status, ran.out) == (2, "")
        return ran.err

    assert "has no Plan sheet" in refusal(case_file)
    assert "both name" in refusal(case_file, "--json", case_file)
    api.save("late.xlsx", CASE, plan=plan(Big="+C1 -C1 +C2 -C2"))
    assert "Plan A4: row 4: Big arrives at P1" in refusal("late.xlsx")
    api.save("plan.xlsx", CASE, plan=QUEUE)
    book = openpyxl.load_workbook("plan.xlsx")
    book["Plan"]["C4"] = book["Plan"]["C5"] = "lift"
    book.save("plan.xlsx")
    assert '"lift" is not an action' in refusal("plan.xlsx")
