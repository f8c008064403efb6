import subprocess
import sys
from datetime import datetime, timedelta

import pytest
from openpyxl.styles import Font
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from pdp_desktop.spreadsheet.faults import WorkbookError
from pdp_desktop.tables.conventions import Ambiguity, Conventions
from pdp_desktop.tables.layout import DEMAND
from pdp_desktop.tables.to_case import build_case
from pdp_desktop.tables.units import BARREL
from pdp_desktop.workbook.reading.opening import read_workbook
from tests.cases import at, small_case
from tests.workbook.books import book, complaints, opened, parts, repack, rows, saved

FLEET_ROWS, DEMAND_ROWS, SITE_ROWS = (rows()[name] for name in ("Fleet", "Demand", "Sites"))
HEAD, C1, C2 = DEMAND_ROWS
SUMS = [None, None, None, 90_000, None, None, 10, None, None, 8]

UNTIDY = {
    "clean": {},
    "titles": {"Demand": [["Cargo programme"], ["Cargo", 2, "Volume", 90_000], [], HEAD, C1, C2]},
    "margin": {"Demand": [[None, None, *line] for line in DEMAND_ROWS]},
    "banners": {"Demand": [HEAD, ["Week 1"], C1, [], ["Week 2"], HEAD, C2]},
    "totals": {"Demand": [HEAD, C1, ["Subtotal", *SUMS[1:]], C2, SUMS, [None, None, "Total", "=SUM(D2:D4)"]]},
    "fleet total": {"Fleet": [*FLEET_ROWS, ["TOTAL", 150_000, 51, 15]]},
    "footer": {
        "Demand": [*DEMAND_ROWS, ["Confirm with ops"], [], ["Prepared by", "Planning"], ["On", at(0)]]
    },
    "site footer": {"Sites": [*SITE_ROWS, ["Source:", "chart"]]},
    "table below": {"Fleet": [*FLEET_ROWS, [], ["Vessel", "Trips", "Days"], ["Big", 3, 12], ["Small", 1, 4]]},
    "table beside": {"Demand": [[*HEAD, None, "Terminal", "Volume"], [*C1, None, None, "T", 90_000], C2]},
    "unit row": {
        "Demand": [
            [*HEAD[:3], "Volume", *HEAD[4:]],
            [None] * 3 + ["thousand m³", None, None, "h"],
            [*C1[:3], 40, *C1[4:]],
            [*C2[:3], 50, *C2[4:]],
        ]
    },
    "spelling": {"cells": {"Demand D1": " VOLUME_m3", "Demand E1": "Load\nfrom *", "Demand B2": "p1\u00a0"}},
    "portuguese": {
        "Sites": None,
        "PONTOS ": [
            ["Ponto", "Tipo", "Latitude", "Longitude", "Custo de atracacao", "DP"],
            SITE_ROWS[1],
            ["P1", "Plataforma", -25, -44.1, 100, "Sim"],
            SITE_ROWS[3],
        ],
    },
    "durations": {
        "cells": {"Demand G2": timedelta(hours=5), "Demand G3": (5 / 24, "h:mm"), "Demand J2": "4h"}
    },
    "minutes": {
        "cells": {"Demand G1": "Load hours [min]", "Demand G2": 300, "Demand G3": (5 / 24, "[h]:mm")}
    },
    "text": {"cells": {"Demand D2": "40.000", "Demand D3": "50.000,00", "Demand E2": "2027-01-04 10:00"}},
    "settings across": {"Settings": [["Speed", "Fuel price", "Platform change penalty"], [10, 100, 50]]},
    "settings bare": {
        "Settings": [
            ["Assumptions"],
            [None, "Velocidade (nós)", 10],
            [None, "Fuel price (US$/t)", 100],
            [None, "Platform change penalty", 50, "agreed"],
        ]
    },
    "matrix extras": {
        "A": [
            ["Berths"],
            ["Ship", "Class", "T", "P1", "Total"],
            ["Big", "Suezmax", 0, 0, 0],
            ["Total", None, 0, 0],
            [],
            ["1 = may not berth"],
        ]
    },
    "dashes": {"cells": {"Distances B3": "-", "Fleet H1": "End site", "Fleet H2": "–"}},
    "formats": {
        "cells": {
            "Demand D2": (40_000, '#,##0," mil m³"'),
            "Demand D3": (50_000, '0,"k"'),
            "Sites E2": (0.5, '0.0" mil"'),
            "Sites E3": (100, '"R$" 0.00'),
            "Demand G2": (5, '[=0]"none";0'),
        }
    },
    "signed matrix": {"A": [*rows()["A"], [], ["Checked by", at(0)]]},
    "synonyms": {"cells": {"Settings A3": "Bunker price", "Demand D1": "Vol."}},
    "empty matrix": {"CF": [["Ship"]], "DP": []},
}
FAULTY = [
    ({"Demand C3": "Tee"}, 'Demand C3: "Tee" is not a site'),
    ({"Demand F2": at(1)}, "Demand F2: Load until, 2027-01-04 01:00, is before Load from (Demand E2)"),
    ({"Demand A3": "c1"}, 'Demand A3: "c1" repeats Cargo (Demand A2)'),
    ({"Demand A3": None}, "Demand A3: Cargo is blank"),
    ({"Demand A4": "C3"}, "Demand B4: Platform is blank"),
    ({"Demand A6": "Extra", "Demand B6": "P1", "Demand C6": "T"}, "Demand D6: Volume is blank"),
    ({"Demand K2": "=D2*2"}, 'Demand K2: "=D2*2" is a formula with no stored value'),
    ({"Fleet B2": "#N/A"}, 'Fleet B2: "#N/A" is an Excel error'),
    ({"Fleet E2": "maybe"}, 'Fleet E2: "maybe" is not valid for DP'),
    ({"Demand D2": at(0)}, 'Demand D2: "2027-01-04 00:00" is stored as a date'),
    ({"Demand E2": (0.5, "h:mm")}, "Demand E2: "),
    ({"Demand D2": (36_000, '0" t"')}, 'Demand D2: "36000" is formatted with "t"'),
    ({"Sites C2": (23.8, '0.0"°S"')}, 'Sites C2: "23.8" is formatted with "°S"'),
    ({"Demand D1": "Volume (t)"}, 'Demand D1: the unit "t" of Volume'),
    (
        {"Demand K1": "Spot costs"},
        'Demand K1: the heading "Spot costs" is not known; did you mean "Spot cost"?',
    ),
    ({"Demand K1": "Volume"}, 'Demand K1: "Volume" repeats Demand D1'),
    ({"Demand G1": "Pumping"}, 'Demand: row 1 has no heading "Load hours"'),
    (
        {"Demand K1": "Spot cost (R$)", "Sites E1": "Berthing cost (USD)"},
        "Demand K1: the currency is BRL here",
    ),
    ({"Demand E2": "14/01/2027", "Demand E3": "15/01/2027", "Fleet G3": "01/16/2027"}, "Fleet G3: "),
    ({"A A3": "Smal"}, 'A A3: "Smal" is not a ship in Fleet; did you mean "Small"?'),
    ({"A A4": "Ghost", "A B4": 1}, 'A A4: "Ghost" is not a ship'),
    ({"A E1": "Elsewhere", "A E2": 1}, 'A E1: "Elsewhere" is not a site'),
    ({"A A3": "Big"}, 'A A3: "Big" repeats A A2'),
    ({"A C1": None, "A C2": 1}, "A C1: these values have no name"),
    ({"A A3": None, "A C3": 1}, "A A3: these values have no name"),
    ({"A B2": 2}, 'A B2: "2" is not valid'),
    ({"Distances C2": -3}, "Distances C2: Distance is -3"),
    ({"Distances A1": "From (miles)"}, 'Distances A1: the unit "miles"'),
    ({"Settings A3": "Fuel prize"}, 'Settings A3: the setting "Fuel prize" is not known'),
    ({"Settings B3": -1}, "Settings B3: Fuel price is -1"),
    ({"Settings A5": "Format version", "Settings B5": 3}, "case.xlsx is in format version 3"),
]


@pytest.mark.parametrize("kind", UNTIDY)
def test_untidy_workbooks_give_the_clean_case(tmp_path, kind):
    workbook = opened(tmp_path, **UNTIDY[kind])
    assert workbook.faults == ()
    assert workbook.case == small_case()


@pytest.mark.parametrize(("cells", "start"), FAULTY)
def test_a_mistake_is_named_by_its_place(tmp_path, cells, start):
    assert any(message.startswith(start) for message in complaints(tmp_path, cells))


def test_all_faults_come_at_once_and_can_be_mended(tmp_path):
    workbook = opened(tmp_path, {"Demand D2": "lots", "A A3": "Smal", "A B3": 1})
    assert [fault.place for fault in workbook.faults] == ["Demand D2", "A A3"]
    tables = workbook.tables.with_cell(DEMAND, 0, "volume", 40_000)
    assert build_case(tables.with_unknown_name_mended(tables.unknown_names[0], "Small")).case.forbidden == {
        ("Small", "T")
    }


def test_sheets_that_are_missing_doubled_or_misspelt(tmp_path):
    assert complaints(tmp_path, Sites=None) == ["Sites: the workbook has no sheet named Sites or Pontos"]
    assert complaints(tmp_path, Frota=FLEET_ROWS)[0].startswith("Frota: ")
    assert complaints(tmp_path, Settings=None, Setings=rows()["Settings"])[0].startswith("Setings: ")


def test_a_matrix_under_a_longer_name_is_not_skipped(tmp_path):
    (fault,) = complaints(tmp_path, A=None, **{"A - berths": rows()["A"], "A fazer": [["Ligar", 1]]})
    assert fault.startswith("A - berths: no sheet is named A")


def test_other_units_are_converted(tmp_path):
    cells = {"Demand D1": "Volume (bbl)", "Fleet C1": "Fuel sailing (t/h)", "Fleet B2": (1e6, '#,##0 "bbl"')}
    cells |= {
        "Settings A2": "Speed (km/h)",
        "Distances A1": "From (km)",
        "Demand J1": "Discharge hours (days)",
    }
    workbook = opened(tmp_path, cells)
    case, cargo = workbook.case, workbook.case.cargoes[0]
    assert (cargo.volume, cargo.discharge_hours) == pytest.approx((40_000 * BARREL, 96))
    assert (case.ships[0].capacity, case.ships[0].fuel_sailing) == pytest.approx((1e6 * BARREL, 816))
    assert (case.settings.speed, case.distance("T", "P1")) == pytest.approx((10 / 1.852, 100 / 1.852))
    doubted, *others = (note for note in workbook.notes if note.warning)
    assert "816 t/day" in doubted.message
    assert not others
    assert len(workbook.notes) == len(cells) + 1


def test_a_unit_in_the_title_of_the_distances(tmp_path):
    case = opened(tmp_path, Distances=[["Sailing distances in km"], *rows()["Distances"]]).case
    assert case.distance("T", "P1") == pytest.approx(100 / 1.852)


def test_merged_cells_1904_dates_and_hidden_rows(tmp_path):
    made = book(
        Demand=[[*HEAD[:4], "Load", None, None, *HEAD[7:]], [None] * 4 + ["from", "until", "hours"], C1, C2]
    )
    made.epoch, sheet = CALENDAR_MAC_1904, made["Demand"]
    for area in ("E1:G1", "C3:C4", *(f"{column}1:{column}2" for column in "ABCDHIJK")):
        sheet.merge_cells(area)
    sheet.row_dimensions[3].hidden = True
    sheet["A4"].font = Font(strike=True)
    workbook = read_workbook(saved(tmp_path, made))
    assert workbook.case == small_case()
    assert [note.place for note in workbook.notes if note.warning] == ["Demand A3", "Demand A4"]


def test_a_date_alone_ends_its_day_and_midnight_does_not(tmp_path):
    workbook = opened(
        tmp_path, {"Demand I2": (at(72), "dd/mm/yyyy"), "Demand I3": (at(72), "dd/mm/yyyy hh:mm")}
    )
    closes = [cargo.discharge_window.closes for cargo in workbook.case.cargoes]
    assert closes == [datetime(2027, 1, 7, 23, 59, 59), datetime(2027, 1, 7)]
    assert [(note.place, note.warning) for note in workbook.notes] == [("Demand I2", True)]


def test_ambiguous_text_is_asked_about(tmp_path):
    path = saved(tmp_path, book({"Demand D2": "40.000", "Fleet G2": "02/01/2027 00:00"}))
    with pytest.raises(Ambiguity, match=r"(?s)--date-order dmy.*--decimal comma") as raised:
        read_workbook(path)
    answers = Conventions()
    for question in raised.value.questions:
        answers = question.answered(answers, question.choices[0])
    case = read_workbook(path, answers).case
    assert (case.cargoes[0].volume, case.ships[0].available_from) == (40_000, datetime(2027, 1, 2))
    assert read_workbook(path, Conventions("mdy", "point")).case.cargoes[0].volume == 40


def test_evidence_on_one_sheet_settles_another(tmp_path):
    case = opened(tmp_path, {"Fleet G2": "01/02/2027 00:00", "Demand I2": "01/17/2027 00:00"}).case
    assert case.ships[0].available_from == datetime(2027, 1, 2)


def test_dates_that_excel_half_converted_are_caught(tmp_path):
    cells = {f"Fleet G{row}": datetime(2027, 4, 1) for row in (2, 3)}
    cells |= {f"Demand {column}{row}": "14/01/2027 10:00" for column in "EFHI" for row in (2, 3)}
    assert "swapped day and month" in complaints(tmp_path, cells)[0]


def test_percentages(tmp_path):
    limits = [["Ship", "T", "P1", "P2"], ["Big", 60, "60%"], ["Small", 0, -1]]
    assert list(opened(tmp_path, {"CF D2": (0.6, "0%")}, CF=limits).case.draft_limits.values()) == [60] * 3
    assert complaints(tmp_path, {"CF D2": 0.6}, CF=limits)[0].startswith('CF D2: "0.6" is ambiguous')


def test_matrices_either_way_round(tmp_path):
    turned = [[None, "Small", "Big"], ["P2", "x"], ["T", None, 1]]
    towards = [["To \\ From", "T", "P1", "P2"], ["P1", 100], ["T", None, 130, 100], ["P2", None, 20]]
    case = opened(tmp_path, A=turned, Distances=towards).case
    assert case.forbidden == {("Small", "P2"), ("Big", "T")}
    assert (case.distance("T", "P1"), case.distance("P1", "T")) == (100, 130)


@pytest.mark.parametrize(("corner", "pair"), [("Ship", ("1", "2")), ("Site", ("2", "1"))])
def test_names_that_are_numbers(tmp_path, corner, pair):
    numbers = {"Big": 1, "Small": 2, "T": 1, "P1": 2, "P2": "003"}
    sheets = {name: [[numbers.get(v, v) for v in line] for line in lines] for name, lines in rows().items()}
    sheets["A"] = [[corner, 1, 2], [1, 0, 1], [2, 0, 0]]
    case = opened(tmp_path, {"Demand B3": 3}, **sheets).case
    assert (case.forbidden, case.cargoes[1].platform, case.distance("2", "003")) == ({pair}, "003", 20)


def test_formatting_far_below_the_table_does_not_count_as_rows(tmp_path):
    contents = parts(path := saved(tmp_path))
    tail = "".join(f'<row r="{r}"><c r="A{r}" s="1"/></row>' for r in (*range(4, 200_000), 1_048_576))
    sheet = "xl/worksheets/sheet2.xml"
    repack(path, contents | {sheet: contents[sheet].replace(b"</sheetData>", f"{tail}</sheetData>".encode())})
    assert read_workbook(path).case == small_case()


def test_too_many_rows_are_refused(tmp_path):
    fleet = [FLEET_ROWS[0], *([f"S{number}", *FLEET_ROWS[1][1:]] for number in range(501))]
    assert complaints(tmp_path, Fleet=fleet) == ["Fleet: has more than the limit of 500 rows"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"Cargo,Platform", "is not an Excel workbook"),
        (b"PK\x03\x04 cut short", "is damaged"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "is password-protected"),
    ],
)
def test_a_file_that_is_no_workbook(tmp_path, content, cause):
    (tmp_path / "case.xlsx").write_bytes(content)
    with pytest.raises(WorkbookError, match=f"case.xlsx {cause}"):
        read_workbook(tmp_path / "case.xlsx")


def test_reading_loads_no_heavy_library(tmp_path):
    code = (
        "import sys; from pdp_desktop.workbook.reading import read_workbook; read_workbook(sys.argv[1]); "
        "sys.exit(bool({'pandas', 'openpyxl', 'numpy'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code, saved(tmp_path)]).returncode == 0
