import io
import sys
from pathlib import Path

import openpyxl
import pytest

from pdp_desktop import __version__, api
from pdp_desktop.assets import resource
from pdp_desktop.cli import main
from pdp_desktop.example import example_case
from pdp_desktop.log import log_path
from solver.check import check
from solver.planning.replanning.rolling import roll
from tests.brute_force import best_plan
from tests.cases import at, plan, random_case, small_case, with_cargo
from tests.cli.conftest import BEST


def edit(path, sheet, cell, value):
    book = openpyxl.load_workbook(path)
    book[sheet][cell] = value
    book.save(path)


def test_check_passes_a_case_and_its_plan(pdp, case_file):
    assert pdp("check", case_file).status == 0
    api.save("solved.xlsx", small_case(), plan=BEST)
    ran = pdp("check", "solved.xlsx")
    assert ran.status == 0 and "2,950.00" in ran.out


def test_check_names_a_faulty_cell(pdp, case_file):
    edit(case_file, "Demand", "C3", "Nowhere")
    ran = pdp("check", case_file)
    assert ran.status == 2 and ran.err.startswith("Demand C3: ")


def test_check_names_a_broken_rule_by_row(pdp):
    api.save("solved.xlsx", with_cargo(small_case(), "C2", volume=61_000), plan=BEST)
    ran = pdp("check", "solved.xlsx")
    (line,) = (line for line in ran.out.splitlines() if "101,000 m³" in line)
    assert ran.status == 1 and line.split(":")[0].startswith("Plan") and line.split(":")[0].endswith("3")


def test_check_tells_of_mandatory_cargo_left_out(pdp):
    api.save("solved.xlsx", small_case(), plan=plan(Big="+C1 -C1"))
    ran = pdp("check", "solved.xlsx")
    assert ran.status == 1 and "C2: " in ran.out


def test_check_warns_of_a_cargo_that_no_ship_can_carry(pdp):
    api.save("big.xlsx", with_cargo(small_case(), "C2", volume=200_000))
    ran = pdp("check", "big.xlsx")
    assert ran.status == 0 and "C2: No ship can carry it" in ran.err


@pytest.mark.parametrize("content", [b"", b"plain words", b"PK\x03\x04broken"])
def test_a_file_that_is_no_workbook(pdp, content):
    Path("odd.xlsx").write_bytes(content)
    ran = pdp("check", "odd.xlsx")
    assert ran.status == 2 and "odd.xlsx" in ran.err


@pytest.mark.parametrize("seed", range(6))
def test_a_rolled_workbook_holds_the_rolled_case_and_a_valid_plan(pdp, seed):
    case, to = random_case(seed, cargoes=4, decisions=True), at(17 + 23 * seed + 1 / 3)
    best = best_plan(case)
    api.save("solved.xlsx", case, plan=best)
    ran = pdp("roll", "solved.xlsx", "--to", to.isoformat(), "--out", "new.xlsx")
    assert ran.status == bool(check(case, best).mandatory_left_out)
    new, (rolled, rest) = api.read("new.xlsx"), roll(case, best, to)
    assert (new.case.ships, new.case.cargoes) == (rolled.ships, rolled.cargoes)
    assert not new.plan_faults and check(new.case, new.plan) == check(rolled, rest)


@pytest.mark.parametrize(
    ("made", "to", "words"),
    [
        (None, "2027-01-05", "no Plan sheet"),
        (plan(Big="+C1"), "2027-01-05", "never discharges C1"),
        (BEST, "05/01/2027", "such as 2027-01-09T06:00"),
        (BEST, "2027-01-05T00:00-03:00", "no zone"),
        (BEST, "9999-12-31T23:59:59.999999", "the year"),
    ],
)
def test_roll_refuses(pdp, made, to, words):
    api.save("case.xlsx", small_case(), plan=made)
    ran = pdp("roll", "case.xlsx", "--to", to, "--out", "new.xlsx")
    assert ran.status == 2 and words in ran.err and not Path("new.xlsx").exists()


def test_example_and_template(pdp):
    assert pdp("example", "e.xlsx", "--cargoes", 7, "--ships", 4, "--seed", 3).status == 0
    assert api.read("e.xlsx").case == example_case(7, 4, 3)
    assert pdp("example", "old.xlsx", "--cargoes", 7, "--ships", 4, "--no-berths").status == 0
    assert api.read("old.xlsx").case == example_case(7, 4, berths=False)
    assert pdp("example", "e.xlsx", "--ships", 0).status == 2
    assert pdp("template", "t.xlsx").status == 0 and api.read("t.xlsx").case.ships == ()


def test_the_shipped_example_is_the_default_one():
    shipped, made = api.read(resource("example.xlsx")).case, example_case()
    assert (shipped.ships, shipped.cargoes, shipped.sites) == (made.ships, made.cargoes, made.sites)


def test_version_and_an_unknown_command(pdp):
    assert pdp("--version").out == f"PDP Desktop {__version__}\n"
    assert pdp("slove").status == 2


@pytest.mark.parametrize(
    ("arguments", "path"), [((), None), (("my case.xlsx",), Path("my case.xlsx")), (("--example",), None)]
)
def test_without_a_command_the_window_opens(pdp, monkeypatch, arguments, path):
    opened = []
    monkeypatch.setattr("pdp_desktop.gui.app.run", lambda *how: opened.append(how) or 0)
    assert pdp(*arguments).status == 0 and log_path().exists()
    assert opened == [(path, "--example" in arguments)]


def test_an_unexpected_error_goes_to_the_log(pdp, monkeypatch, case_file):
    monkeypatch.setattr(api, "read", lambda *_, **__: 1 / 0)
    ran = pdp("check", case_file)
    assert ran.status == 3 and str(log_path()) in ran.err
    assert "Traceback" in log_path().read_text("utf-8")


def test_no_console_and_an_ascii_one(monkeypatch, case_file):
    edit(case_file, "Demand", "C3", "São Nunca")
    console = io.TextIOWrapper(io.BytesIO(), encoding="ascii")
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", console)
    assert main(["--version"]) == 0 and main(["check", str(case_file)]) == 2
    assert rb"S\xe3o Nunca" in console.buffer.getvalue()
    sys.stdout.close()
