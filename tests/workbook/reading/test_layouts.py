"""Times and units that stand apart from their cells, spare rows, and dates with the year first."""

import csv
from dataclasses import replace
from datetime import datetime, time

import pytest

from pdp_desktop import api
from pdp_desktop.spreadsheet import WorkbookError
from pdp_desktop.spreadsheet.readers import xlsx
from pdp_desktop.tables import Ambiguity, Conventions
from pdp_desktop.tables.units import BARREL
from pdp_desktop.workbook.reading import read_workbook
from tests.cases import at, small_case
from tests.workbook.books import book, complaints, opened, parts, repack, rows, saved

DEMAND = rows()["Demand"]
DAY = at(0).date()


def demand(**columns):
    """Demand with the columns of these letters replaced, each by any number of (heading, first, second)."""
    old = dict(zip("ABCDEFGHIJ", zip(*DEMAND, strict=False), strict=True))
    new = [column for letter in old for column in columns.get(letter, [old[letter]])]
    return [list(line) for line in zip(*new, strict=True)]


@pytest.fixture(params=["workbook", "xlsx list", "csv list", "html list"])
def read(request, tmp_path):
    def reading(lines, **options):
        if request.param == "workbook":
            return api.read(saved(tmp_path, book(Demand=lines)), **options)
        path = tmp_path / "list.xls"
        if request.param == "xlsx list":
            book(Demand=lines).save(path)
        elif request.param == "csv list":
            with path.open("w", newline="") as file:
                csv.writer(file).writerows(lines)
        else:
            cells = ("".join(f"<td>{'' if v is None else v}" for v in line) for line in lines)
            path.write_text("<table><tr>" + "<tr>".join(cells))
        return api.read(saved(tmp_path), demand=path, **options)

    return reading


def warnings(file):
    return [note.message for note in file.notes if note.warning]


DATES = ("Load until", DAY, at(40).date())
TIMES = {
    "Time": [DATES, ("Time", time(20), time(16))],
    "Hora": [DATES, ("Hora", "20h", "16h00")],
    "no heading": [DATES, (None, "20:00", "4 pm")],
    "four digits": [DATES, ("Time (hh:mm)", 2000, 1600)],
    "named": [("Load until (time)", time(20), time(16)), ("Load until date", *DATES[1:])],
    "split for show": [("Load until", at(20), at(40)), ("Load until date", *DATES[1:])],
    "repeated": [("Load until", at(20), at(40)), ("Time", time(20), time(16))],
}


@pytest.mark.parametrize("layout", TIMES)
def test_a_time_beside_its_date(read, layout):
    file = read(demand(F=TIMES[layout]))
    assert (file.case, len(warnings(file))) == (small_case(), layout == "split for show")


@pytest.mark.parametrize("upper", [True, False])
def test_date_and_time_under_one_merged_heading(tmp_path, upper):
    headings, *body = demand(F=TIMES["no heading"])
    halves, whole = ["Date", "Time"], ["Load until", None]
    full = [*headings[:5], *(whole if upper else halves), *headings[7:]]
    short = [None] * 5 + (halves if upper else whole)
    made = book(Demand=[*([full, short] if upper else [short, full]), *body])
    made["Demand"].merge_cells("F1:G1")
    assert read_workbook(saved(tmp_path, made)).case == small_case()


@pytest.mark.parametrize(
    ("date", "clock", "fault"),
    [(DAY, "noon", '"noon" at G2'), (at(19), time(20), "another time"), (None, time(20), "without its date")],
)
def test_a_time_that_does_not_go_with_its_date(tmp_path, date, clock, fault):
    lines = demand(F=[("Load until", date, DATES[2]), ("Time", clock, time(16))])
    (complaint,) = complaints(tmp_path, Demand=lines)
    assert complaint.startswith("Demand F2") and fault in complaint


@pytest.mark.parametrize(
    ("columns", "warning"),
    [
        ({"D": [("Volume", 40_000, 50_000), (None, 7, 8)]}, "column E has no heading"),
        ({"F": [("Load until", at(20), at(40)), ("Time", time(3), time(4))]}, '"Time" is not part'),
        ({"D": [("Volume", 40_000, 50_000), ("Sold", 7, 8), ("Unit", "bbl", "bbl")]}, '"Unit" is not part'),
    ],
)
def test_a_filled_column_is_not_dropped_in_silence(read, columns, warning):
    file = read(demand(**columns))
    assert file.case == small_case() and warning in warnings(file)[0]


THOUSANDS = demand(D=[("Volume", 40, 50)])
MIXED = [("Volume", 40, 50_000 / BARREL), ("Unit", "mil m³", "bbl")]
UNITS = {
    "above": [[None, None, None, "(thousand m3)"], *THOUSANDS],
    "scale above": [[None, None, None, "x 1000"], *demand(D=[("Volume (m3)", 40, 50)])],
    "title": [["Liftings (thousand m3)"], [], *THOUSANDS],
    "footnote": [*THOUSANDS, [], ["Volumes em mil m³; hours as agreed"]],
    "column": demand(D=MIXED),
    "no heading": demand(D=[("Volume", 40, 50), (None, "1000 m3", "1000 m3")]),
    "far column": demand(A=[("UoM", "k m3", "k m3"), ("Cargo", "C1", "C2")], D=[("Volume", 40, 50)]),
    "a total's unit": [["Total (bbl)", 566_000], *demand(D=[("Volume", 40_000, 50_000)])],
    "lettered columns": [list("ABCDEFGHIJ"), *demand(D=[("Volume", 40_000, 50_000)])],
    "already converted": [["Volumes in bbl, converted to m3"], *demand(D=[("Volume", 40_000, 50_000)])],
    "a currency": demand(J=[("Discharge hours", 4, 4), ("Currency", "USD", "USD")]),
    "production units": demand(D=[("Volume", 40_000, 50_000), ("Unidade", "P-50", "P-51")]),
}


@pytest.mark.parametrize("layout", UNITS)
def test_a_unit_apart_from_its_heading(read, layout):
    assert [cargo.volume for cargo in read(UNITS[layout]).case.cargoes] == pytest.approx([40_000, 50_000])


@pytest.mark.parametrize(
    ("lines", "fault"),
    [
        ([[None, None, None, "tonnes"], *THOUSANDS], 'the unit "tonnes"'),
        ([[None, None, None, "bbl"], *DEMAND], 'D1: Volume is in "bbl" here'),
        (demand(D=[("Volume", 40, 50), ("Unit", "m3", "t")]), 'E3: the unit "t"'),
        (demand(D=[("Volume", 40, 50), ("Unit", "bbl", None)]), "E3: Volume has no unit"),
        (demand(D=[("Volume (m3)", 40, 50), ("Unit", "m3", "bbl")]), 'E3: Volume is in "bbl" here'),
    ],
)
def test_a_unit_that_cannot_be_trusted(tmp_path, lines, fault):
    assert fault in complaints(tmp_path, Demand=lines)[0]


def test_a_title_gives_its_unit_to_the_column_that_it_names(tmp_path):
    headings, *ships = rows()["Fleet"]
    fleet = [["Fuel idle in kg/h"], [heading.split(" (")[0] for heading in headings], *ships]
    ship = opened(tmp_path, Fleet=fleet).case.ships[0]
    assert (ship.fuel_sailing, ship.fuel_idle) == pytest.approx((34, 0.24))


def test_a_unit_beside_a_setting(tmp_path):
    case = opened(tmp_path, {"Settings A2": "Speed", "Settings B2": 18.52, "Settings C2": "km/h"}).case
    assert case.settings.speed == pytest.approx(10)
    assert "keep one" in complaints(tmp_path, {"Settings C2": "km/h"})[0]


def test_spare_rows_of_formulas_are_skipped_and_linked_rows_are_not(tmp_path):
    spare = {
        "Demand F4": "=E4+1.5",
        "Demand G4": "=D4/3500",
        "Demand A5": '="C"&ROW()',
        "Demand G5": "=D5/3500",
    }
    workbook = opened(tmp_path, spare)
    assert workbook.case == small_case()
    assert str(workbook.notes[0]) == "Demand F4: a spare row of formulas is skipped (and 1 more like it)"
    assert complaints(tmp_path, spare | {"Demand B4": "P1"})
    linked = {f"Demand {column}4": f"=Other!{column}4" for column in "ABCDEFGHIJ"}
    assert "no stored value" in complaints(tmp_path, linked)[0]


def as_text(form):
    return [[f"{v:{form} %H:%M}" if isinstance(v, datetime) else v for v in line] for line in DEMAND]


@pytest.mark.parametrize("form", ["%y-%m-%d", "%y/%m/%d", "%y-%b-%d", "%d-%b-%y"])
def test_the_rest_of_the_case_shows_where_the_year_is(read, form):
    assert read(as_text(form)).case == small_case()


def test_year_first_is_asked_about_only_where_it_is_nearer(tmp_path):
    for text, moment in (("28/02/27", datetime(2027, 2, 28)), ("31/12/30", datetime(2030, 12, 31))):
        assert (
            opened(tmp_path, {"Demand I2": f"{text} 00:00"}).case.cargoes[0].discharge_window.closes == moment
        )
    path = saved(tmp_path, book({"Demand I2": "27-01-07 08:00"}))
    with pytest.raises(Ambiguity, match=r"ymd \(year first: 7 January 2027\) or --date-order dmy"):
        read_workbook(path)
    assert read_workbook(path, Conventions("ymd")).case == small_case()


def test_a_date_that_does_not_fit_the_year_first_is_a_fault(tmp_path):
    assert "Demand I2" in complaints(tmp_path, {"Demand I2": "27-01-32 08:00"}, Demand=as_text("%y-%m-%d"))[0]


def test_backslashes_in_the_links_between_parts(tmp_path):
    contents, links = parts(path := saved(tmp_path)), "xl/_rels/workbook.xml.rels"
    repack(path, contents | {links: contents[links].replace(b"/xl/worksheets/", b"worksheets\\")})
    file = api.read(path)
    assert file.case == small_case()
    fewer = replace(file.case, cargoes=file.case.cargoes[:1])
    api.save(path, fewer, original=file)
    assert api.read(path).case == fewer


def test_only_the_list_itself_must_be_short(tmp_path, monkeypatch):
    monkeypatch.setattr(xlsx, "MAX_FILLED_ROWS", 20)
    path = saved(tmp_path, book(**{"A": None, "A history": [[1]] * 30}))
    file = api.read(path, demand=path)
    assert file.case == small_case() and any("above the limit" in note.message for note in file.notes)
    with pytest.raises(WorkbookError, match="Demand: the sheet is above the limit"):
        api.read(path, demand=saved(tmp_path, book(Demand=DEMAND * 10), "long.xlsx"))
