from datetime import datetime

import pytest

from pdp_desktop.tables.case_tables import NO, Unreadable
from pdp_desktop.tables.cell_values import cell_text, parse_text
from pdp_desktop.tables.conventions import Conventions
from pdp_desktop.tables.layout import CF, DEMAND, DP, FLEET, SITES
from tests.cases import stops

VOLUME, HOURS, SPOT, FROM, UNTIL, BARRED = map(
    DEMAND.column, ("volume", "load_hours", "spot_cost", "load_from", "load_until", "barred_ships")
)
LATITUDE, LONGITUDE = SITES.column("latitude"), SITES.column("longitude")
NOON = datetime(2027, 1, 16, 12)

READ = [
    (
        VOLUME,
        55_000,
        ["55000", "55.000,00", "55,000.00", "55\u00a0000", "55'000", "5.5E4", "55000 m³", "+55000"],
    ),
    (VOLUME, 158.987294928, ["1000 bbl"]),
    (SPOT, 1200.5, ["R$ 1.200,50", "$1,200.50", "1200,5 USD"]),
    (SPOT, -5, ["−5", "(5)"]),
    (
        HOURS,
        14.5,
        ["14,5", "14:30", "14:30:00", "14h30", "14.5 h", "870 min", "14 horas e 30 min", "'14,5", "PT14H30M"],
    ),
    (HOURS, 26, ["26:00", "1 day, 2:00:00", "1d 2h"]),
    (LATITUDE, -23.8, ["-23.800", "-23,8", "23°48'S", "23º 48′ 00″ S", "23.8 S", "S 23 48"]),
    (LONGITUDE, -45.5, ["45°30'W", "45,5 O"]),
    (CF.cell, 60, ["60", "60%", "60,0 %"]),
    (CF.cell, 0.5, ["0.5%"]),
    (DP.cell, NO, ["no", "NÃO"]),
    (DP.cell, 0, ["0"]),
    (FLEET.column("dp"), True, ["1", "TRUE", "x", " Yes ", "sim"]),
    (FLEET.column("dp"), None, ["0", "FALSE", "no", "Não", " "]),
    (
        FROM,
        NOON,
        [
            "2027-01-16T12:00",
            "2027/01/16 12:00:00.000",
            "16/01/2027 12:00",
            "1/16/27 12:00 PM",
            "16.01.2027 12h",
            "16-Jan-27 12:00",
            "Saturday, January 16th, 2027 12 pm",
            "16 de janeiro de 2027 às 12h00",
            "20270116T120000",
            "46403.5",
            "12:00 16/01/2027",
            "'16/01/2027 (sáb) 12 horas",
        ],
    ),
    (FROM, datetime(2027, 1, 16), ["16/01/2027", "15/01/2027 24:00", "1/16/2027 12:00 AM"]),
    (UNTIL, datetime(2027, 1, 16, 23, 59, 59), ["16/01/2027", "2027-01-16"]),
    (UNTIL, datetime(2027, 1, 16), ["16/01/2027 00:00"]),
    (BARRED, ("A", "B"), ["B, A", "A;B;", "A\nB"]),
    (FLEET.column("frozen_stops"), stops("+C1 -C1"), ["load C1; discharge C1", "Coleta C1, entrega C1"]),
]
REFUSED = [
    (VOLUME, ["55.000", "1,2,3", "5 5", "55000 t", "NaN", "inf", "1e999", "55k", "$5", "60%", "5-6", "#N/A"]),
    (HOURS, ["14:75", "1:30 days"]),
    (LATITUDE, ["23°48'W", "23°68'S"]),
    (CF.cell, ["0.6", "no"]),
    (FLEET.column("dp"), ["maybe", "2"]),
    (
        FROM,
        ["06/01/2027", "31/02/2027", "16/01", "12:00", "2027-01-16T12:00Z", "16/01/2027 25:00", "16/01/0027"],
    ),
    (FLEET.column("frozen_stops"), ["C1", "sail C1"]),
]


@pytest.mark.parametrize(("column", "value", "text"), [(c, v, t) for c, v, texts in READ for t in texts])
def test_typed_text_is_read(column, value, text):
    assert parse_text(column, text) == (pytest.approx(value) if isinstance(value, float) else value)


@pytest.mark.parametrize(("column", "text"), [(c, t) for c, texts in REFUSED for t in texts])
def test_doubtful_text_is_kept_as_typed(column, text):
    value = parse_text(column, text)
    assert isinstance(value, Unreadable)
    assert value.text == text and text in value.problem


def test_conventions_only_break_ties_in_typed_text():
    brazilian = Conventions("dmy", "comma")
    assert parse_text(VOLUME, "55.000", brazilian) == 55_000
    assert parse_text(VOLUME, "55.5", brazilian) == 55.5
    assert parse_text(FROM, "06/01/2027", brazilian) == datetime(2027, 1, 6)


@pytest.mark.parametrize("conventions", [Conventions(), Conventions("mdy", "comma")])
@pytest.mark.parametrize(
    ("column", "value"),
    [
        (VOLUME, 12.345),
        (VOLUME, 1e-7),
        (LATITUDE, -23.125),
        (CF.cell, 0.5),
        (UNTIL, datetime(2027, 1, 6)),
        (FROM, datetime(2027, 1, 6, 1, 2, 3, 456_000)),
        (BARRED, ('"Q"', "a, b", "c; d")),
    ],
)
def test_shown_text_reads_back(column, value, conventions):
    assert parse_text(column, cell_text(column, value, conventions), conventions) == value
