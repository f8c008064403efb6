from datetime import datetime

import pytest

from pdp_desktop.workbook.reading.lists.laycans import days, spans
from pdp_desktop.workbook.reading.lists.typed_positions import position_in
from solver.case import Position

NEAR = datetime(2027, 1, 10)


def written(found):
    return {order: f"{first:%y%m%d %H%M}-{last:%y%m%d %H%M}" for order, (first, last) in found.items()}


@pytest.mark.parametrize(
    "text",
    [
        "6-8 Jan", "06/08 jan", "6 – 8 January", "Jan 6-8", "Jan 6/8", "6 a 8 de janeiro", "6th to 8th Jan",
        "6 Jan - 8 Jan", "6-8 Jan 2027", "6-8 Jan 27", "06-08/jan", "06/jan a 08/jan", "6-Jan - 8-Jan",
        "Jan 6-8, 2027", "2027-01-06 - 2027-01-08", "2027-01-06/2027-01-08", "06-08JAN", "6/8-Jan",
        "de 6 até 8 jan", "06-08/jan/27", "06/08 jan 2027",
    ],
)  # fmt: skip
def test_a_laycan_in_one_cell(text):
    assert set(written(spans(text, NEAR)).values()) == {"270106 0000-270108 2359"}


@pytest.mark.parametrize(
    ("text", "span"),
    [
        ("30 Jan-2 Feb", "270130 0000-270202 2359"),
        ("30-2 fev", "270130 0000-270202 2359"),
        ("Jan 30-2", "270130 0000-270202 2359"),
        ("30 Dec - 2 Jan", "261230 0000-270102 2359"),
        ("30 dez a 2 jan 2028", "271230 0000-280102 2359"),
        ("30/12/2026 - 02/01", "261230 0000-270102 2359"),
        ("31-2 Jan", "261231 0000-270102 2359"),
        ("27-29 Dec", "261227 0000-261229 2359"),
        ("13-15/01", "270113 0000-270115 2359"),
        ("6 Jan 08:00 - 8 Jan 18:30", "270106 0800-270108 1830"),
        ("13/01/2027 06:00 a 15/01/2027 12:00", "270113 0600-270115 1200"),
    ],
)
def test_over_the_end_of_a_month_or_year_and_with_times(text, span):
    assert set(written(spans(text, NEAR)).values()) == {span}


@pytest.mark.parametrize(
    "text",
    [
        "8-6 Jan",
        "6-8",
        "30-31 Feb",
        "28-29 Feb",
        "TBA",
        "06/01/27",
        "2027-01-06",
        "6 Jan",
        "P-50",
        "6-Jan-27",
    ],
)
def test_what_is_no_laycan(text):
    assert spans(text, NEAR) == {}


def test_figures_alone_are_read_in_each_order():
    assert written(spans("06/01-08/01", NEAR)) == {
        "dmy": "270106 0000-270108 2359",
        "mdy": "270601 0000-270801 2359",
    }


def test_one_day_without_a_year():
    assert written(days("28 dez 14:00", NEAR))["dmy"] == "261228 1400-261228 1400"


@pytest.mark.parametrize(
    "text",
    [
        "-22.5, -40.25", "-22.5,-40.25", "-22,5 -40,25", "-22,5; -40,25", "-22.5\t-40.25", "22°30'S 040°15'W",
        "40°15'W, 22°30'S", "22 30 S 40 15 O", "S22.5 W40.25", "lat -22.5 lon -40.25", "(−22.5, −40.25)",
    ],
)  # fmt: skip
def test_a_position_as_it_is_pasted(text):
    assert position_in(text) == Position(-22.5, -40.25)


@pytest.mark.parametrize("text", ["-22,5", "-22.5", "22 30 40", "95, 10", "22S 40S", "Santos", ""])
def test_what_is_no_position(text):
    assert position_in(text) is None
