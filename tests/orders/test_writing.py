import zipfile
from dataclasses import replace

import openpyxl
import pytest
from pypdf import PdfReader

from pdp_desktop.orders import Standing, file_for_each, lettering, ships_under_orders, write_orders
from solver.case import Closure, Downtime, Position
from solver.check import check
from solver.plan import Plan, Route
from tests.cases import at, held, plan, rivals, small_case, stops, window, with_cargo, with_ship
from tests.workbook.excel_rules import format_errors


def pages(path):
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


def rows(path):
    """Of the table on the first sheet."""
    values = list(openpyxl.load_workbook(path).worksheets[0].values)
    top = next(number for number, row in enumerate(values) if row[0] == "Action")
    return [row for row in values[top + 1 :] if row[2]]


def everything(path):
    if path.suffix == ".pdf":
        return " ".join([*pages(path), *map(str, PdfReader(path).metadata.values())])
    with zipfile.ZipFile(path) as package:
        return " ".join(package.read(name).decode() for name in package.namelist() if "theme" not in name)


def harbour():
    """Small waits for the berth that Big holds until 15, and then docks."""
    case = with_cargo(rivals(), "C2", buffer=2, discharge_window=window(40, 80))
    case = with_ship(case, "Small", end=Position(-23.8, -45.39), available_until=at(200))
    case = replace(
        case,
        settings=replace(case.settings, minimum_speed=8),
        forbidden=frozenset({("Small", "T")}),
        draft_limits={("Small", "T"): 100},
        closures=(Closure("T", at(36), at(42), "Big's trial, cost 777"), Closure("T", at(300), at(310))),
        downtimes=(Downtime("Small", "P2", at(70), at(90), "after Big, cost 777"),),
    )
    return case, check(case, held(plan(Big="+C1 -C1", Small="+C2 -C2"), "+C2", 15))


def test_a_voyage_worked_by_hand(tmp_path):
    case, verdict = harbour()
    assert verdict.valid
    write_orders(path := tmp_path / "small.xlsx", case, verdict, ["Small"])
    load, discharge, downtime, end = rows(path)
    assert load == (
        "Load", "C2", "P1", 100, at(10), 8, at(12.5), at(15), at(20), at(12), at(40), 50_000, 50_000,
        "DP: arrive with at most 15,000 m³.\nBuffer of 2 h: be ready by 5 Jan 14:00.\n"
        "Do not berth before 4 Jan 15:00.",
    )  # fmt: skip
    assert discharge == (
        "Discharge", "C2", "T", 100, at(30), 8, at(32.5), at(42), at(46), at(40), at(80), 50_000, 0,
        "Draft: at most 50,000 m³ on board.\nBuffer of 2 h: be ready by 7 Jan 06:00.\n"
        "Site closed 5 Jan 12:00 to 5 Jan 18:00.",
    )  # fmt: skip
    assert downtime[:9] == ("Downtime", None, "P2", 100, at(56), 8, at(58.5), at(70), at(90))
    assert (end[0], end[2], end[5]) == ("End position", "23.800° S, 45.390° W", 10)
    assert end[-1] == "Be there by 12 Jan 08:00."
    assert not format_errors(path)

    write_orders(path := tmp_path / "small.pdf", case, verdict, ["Small"])
    (page,) = pages(path)
    assert "Load C2 P1 100 4 Jan 2027 10:00 8 4 Jan 2027 12:30 4 Jan 2027 15:00" in page
    assert "5.4 t of fuel and 16.8 t of CO2" in page  # three legs of 5 t, each less 1 - 0.8²


@pytest.mark.parametrize("suffix", [".pdf", ".xlsx"])
def test_they_hold_no_cost_and_no_other_ship_even_where_a_rule_about_both_is_broken(tmp_path, suffix):
    case, _ = harbour()
    clash = check(case, plan(Big="+C1 -C1", Small="+C2 -C2"))
    assert "Big" in clash.breaches[0].message
    write_orders(path := tmp_path / f"orders{suffix}", case, clash, ["Small"])
    text = everything(path)
    assert Standing.BROKEN.value in text and "C2" in text
    assert not [word for word in ("Big", "cost", "Cost", "price", " 777", "C1 ", ">C1<") if word in text]


def test_a_closure_that_a_late_ship_would_meet_is_told_with_its_years_if_they_differ(tmp_path):
    case = replace(small_case(), closures=(Closure("P1", at(24), at(24).replace(year=2200)),))
    write_orders(path := tmp_path / "o.xlsx", case, check(case, plan(Big="+C1 -C1")), ["Big"])
    assert rows(path)[0][-1].endswith("Site closed 5 Jan 2027 00:00 to 5 Jan 2200 00:00.")


def test_each_busy_ship_begins_a_page_and_cargo_on_board_is_listed(tmp_path):
    case = with_cargo(small_case(), "C2", on_board_of="Small")
    case = replace(case, ships=(*case.ships, replace(case.ships[0], name="Idle")))
    verdict = check(case, plan(Big="+C1 -C1", Small="-C2"))
    write_orders(path := tmp_path / "all.pdf", case, verdict, ships_under_orders(verdict))
    big, small = pages(path)
    assert "Big, page 1" in big and "Small" not in big
    assert "Small, page 1" in small and "On board C2 (50,000 m³)" in small and "Big" not in small
    write_orders(path, case, verdict, ["Idle"])
    assert "No voyage is planned" in pages(path)[0]


NAMES = ["São João & <b>Ç</b>", "=1+1", "<font size=90>&amp;", "'a/b:c[d]*?'", "History", "x" * 40, "X" * 41]


def named(names, cargo="C1"):
    case = replace(small_case(), cargoes=(replace(small_case().cargoes[0], name=cargo),))
    case = replace(case, ships=tuple(replace(case.ships[0], name=name) for name in names))
    route = tuple(replace(stop, cargo=cargo) for stop in stops("+C1 -C1"))
    return case, check(case, Plan((Route(names[0], route),)))


def test_names_stay_text(tmp_path):
    case, verdict = named(NAMES, "=A1<br/>")
    assert write_orders(pdf := tmp_path / "o.pdf", case, verdict, NAMES) == []
    assert all(f"Voyage orders: {name}" in page for name, page in zip(NAMES, pages(pdf), strict=True))
    assert "=A1<br/>" in pages(pdf)[0]
    write_orders(book := tmp_path / "o.xlsx", case, verdict, NAMES)
    sheets = openpyxl.load_workbook(book).worksheets
    assert [sheet["A1"].value for sheet in sheets] == [f"Voyage orders: {name}" for name in NAMES]
    assert [s.title for s in sheets[3:]] == ["a-b-c-d---", "History (2)", "x" * 31, "X" * 27 + " (2)"]
    assert rows(book)[0][1] == "=A1<br/>" and "<f>" not in everything(book)
    assert not format_errors(book)


def test_a_name_longer_than_a_page_runs_on_and_every_page_is_marked(tmp_path):
    case, verdict = named(["Navio " * 60], "lot " * 400 + "end")
    write_orders(path := tmp_path / "o.pdf", case, verdict, [case.ships[0].name], Standing.STALE)
    found = pages(path)
    assert len(found) > 2 and all("PROVISIONAL" in page for page in found)
    assert " ".join(found).split().count("lot") == 800


def test_letters_beyond_our_font_come_from_the_systems_or_are_numbered(tmp_path, monkeypatch):
    case, verdict = named(["Жук א"])
    path = tmp_path / "o.pdf"
    if any(
        any(folder.rglob(name))
        for folder in lettering.FONT_FOLDERS
        for name in ("DejaVuSans.ttf", "arial.ttf")
    ):
        write_orders(path, case, verdict, ["Жук א"])
        assert "Жук [U+05D0]" in pages(path)[0]
    (tmp_path / "arial.ttf").write_text("damaged")
    monkeypatch.setattr(lettering, "FONT_FOLDERS", [tmp_path])
    (warning,) = write_orders(path, case, verdict, ["Жук א"])
    assert "Ж к у א" in warning and "[U+0416][U+0443][U+043A]" in pages(path)[0]


def test_each_ships_file_has_a_name_of_its_own(tmp_path):
    files = file_for_each(tmp_path / "Orders.pdf", ["../a", "..\\A", "São"])
    assert list(files.values()) == [tmp_path / f"Orders {name}.pdf" for name in ("---a", "---A (2)", "São")]
