from datetime import datetime

import pytest

from pdp_desktop import new_case
from pdp_desktop.tables import Ambiguity, Conventions, build_case
from pdp_desktop.tables.layout import CLOSURES, DEMAND, DISTANCES, FLEET, SITES, A
from tests.new_case import lists
from tests.new_case.lists import written


def found(*paths, **options):
    own = [own for path in paths for own in new_case.lists_in(path).values()]
    return new_case.found_case(own, Conventions(), **options)


@pytest.mark.parametrize(
    ("rows", "name", "sheet"),
    [
        (lists.FLEET, "a.xlsx", FLEET),
        (lists.DEMAND, "fleet.xlsx", DEMAND),
        (lists.FROTA, "a.csv", FLEET),
        (lists.CARGAS, "a.csv", DEMAND),
        ("Porto,Lat,Long\nAlfa,-22.5,-40.1\n", "a.csv", SITES),
        ("Month,Sales\nMay,5\n", "a.csv", None),
    ],
)
def test_a_list_tells_its_own_kind(tmp_path, rows, name, sheet):
    assert list(new_case.lists_in(written(tmp_path / name, rows))) == ([sheet] if sheet else [])


def test_portuguese_lists_settle_each_others_dates(tmp_path):
    demand = written(tmp_path / "b.csv", lists.CARGAS.replace("/01", "/01/2027"))
    tables = found(written(tmp_path / "a.csv", lists.FROTA), demand).tables
    assert [(row.name, row.get("load_from")) for row in tables.rows(DEMAND)] == [
        ("C001", datetime(2027, 1, 13)),
        ("C002", datetime(2027, 1, 17)),
    ]
    first, second = tables.rows(FLEET)
    assert (first.get("capacity"), first.get("dp"), second.get("dp")) == (110_000, True, None)
    assert first.get("available_from") == datetime(2027, 1, 3, 6)


def test_dates_that_suit_the_other_list_either_way_are_asked_about(tmp_path):
    fleet = written(tmp_path / "a.csv", lists.FROTA.replace("03/01", "01/02").replace("04/01", "01/02"))
    demand = written(tmp_path / "b.csv", lists.CARGAS.replace("/01", "/01/2027"))
    with pytest.raises(Ambiguity, match="01/02/2027"):
        found(fleet, demand)


def test_sites_are_typed_by_their_use(tmp_path):
    fleet = lists.headed(lists.FLEET, **{"P-58": "P-62"})
    paths = written(tmp_path / "a.xlsx", fleet), written(tmp_path / "b.xlsx", lists.DEMAND)
    tables = found(*paths, density=0.87).tables
    platforms = {row.name: row.get("berths") for row in tables.rows(SITES) if row.get("kind") == "platform"}
    assert platforms == dict.fromkeys(["P-50", "P-58", "P-62", "P50"], 1)
    assert set(tables.names(SITES)) - set(platforms) == {
        "Angra dos Reis", "S. Sebastião", "Santos", "São Sebastião", "Suape",
    }  # fmt: skip
    assert tables.rows(FLEET)[1].get("start_site") == "São Sebastião"
    assert [row.own["Grade"].text for row in tables.rows(DEMAND)][:2] == ["Medium", "Light"]


def test_a_bare_quantity_is_asked_about_beside_a_fleet_in_tonnes(tmp_path):
    demand = [[*row[:4], 50_000 if row[0] < "K" else "Qty", row[5]] for row in lists.DEMAND[2:-1]]
    own = [new_case.own_list(written(tmp_path / "b.xlsx", demand), DEMAND)]
    assert not new_case.questions(own)
    own.append(new_case.own_list(written(tmp_path / "a.xlsx", lists.FLEET), FLEET))
    assert new_case.questions(own) == {(DEMAND, "Qty"): ("volume (m3)", "volume (bbl)", "volume (t)")}


def test_a_workbook_without_sites_keeps_its_other_sheets(tmp_path):
    sheets = {
        "Fleet": lists.FLEET,
        "Demand": lists.DEMAND,
        "A": [["Ship", "Suape", "P-50", "Pecém"], ["Aurora", 0, 0, 1], ["Boreal", 1, 0, 0]],
        "Distances (km)": [["From", "Suape", "P-50"], ["Suape", None, 1852], ["P-50", 1852]],
        "Settings": [["Setting", "Value"], ["Fuel price", 600]],
        "Closures": [["Site", "From", "Until"], ["Suape", datetime(2027, 1, 5), datetime(2027, 1, 6)]],
    }
    path = written(tmp_path / "case.xlsx", **sheets)
    assert [own.sheet for own in new_case.lists_alone(path)] == [FLEET, DEMAND]
    tables = found(path, density=0.87).tables
    assert set(tables.matrix(A)) == {("Aurora", "Pecém"), ("Boreal", "Suape")}
    assert tables.matrix(DISTANCES)["Suape", "P-50"] == pytest.approx(1000)
    assert (tables.settings, len(tables.rows(CLOSURES))) == ({"fuel_price": 600}, 1)
    assert {fault.sheet for fault in build_case(tables).faults} == {"Demand"}  # its blank hours
    assert not new_case.lists_alone(written(path, **sheets, Sites=[["Site", "Type"], ["Suape", "terminal"]]))
