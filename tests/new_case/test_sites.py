import pytest

from pdp_desktop import new_case
from pdp_desktop.tables import Tables
from pdp_desktop.tables.layout import DEMAND, DISTANCES, SITES
from solver.case import Position


def calling_at(*terminals, platforms=("P-1",)):
    tables = Tables()
    for terminal in terminals:
        for platform in platforms:
            tables = tables.with_new_row(DEMAND, {"platform": platform, "terminal": terminal})
    return new_case.with_sites_created(tables)


@pytest.mark.parametrize(
    "pair",
    [
        "P50|P-50", "P 050|P-50", "S. Sebastião|São Sebastião", "Tramandahi|Tramandaí",
        "Angra|Angra dos Reis", "Terminal de Suape|Suape", "FPSO Peregrino|Peregrino",
        "Madre Deus|Madre de Deus",
    ],
)  # fmt: skip
def test_near_spellings_are_offered(pair):
    stray, usual = pair.split("|")
    assert [(like.stray, like.usual) for like in new_case.likenesses(calling_at(usual, usual, stray))] == [
        (stray, usual)
    ]


@pytest.mark.parametrize(
    "pair",
    [
        "P-50|P-58", "P-5|P-50", "CAM-01|SAN-01", "Peregrino A|Peregrino B", "Marlim|Marlim Sul",
        "Santos|Santana",
        "Albacora Leste|Albacora Oeste", "Búzios II|Búzios III", "Cidade de Santos|Cidade de Saquarema",
    ],
)  # fmt: skip
def test_neighbours_are_not(pair):
    assert new_case.likenesses(calling_at(*pair.split("|"))) == []


def test_a_site_that_loads_is_not_one_that_discharges():
    assert new_case.likenesses(calling_at("Terminal Alfa", platforms=["FPSO Alfa"])) == []


def test_merging_carries_the_cargoes_and_distances_over():
    tables = calling_at("Suape", "Swape", "Santos")
    legs = {("Swape", "P-1"): 1, ("Suape", "P-1"): 2, ("Swape", "Santos"): 3, ("Swape", "Suape"): 4}
    merged = new_case.with_sites_merged(tables.with_matrix_cells(DISTANCES, legs), "Swape", "Suape")
    assert [row.get("terminal") for row in merged.rows(DEMAND)] == ["Suape", "Suape", "Santos"]
    assert merged.names(SITES) == ["Santos", "Suape", "P-1"]
    assert merged.matrix(DISTANCES) == {("Suape", "P-1"): 2, ("Suape", "Santos"): 3}


def test_a_site_still_to_be_named_is_not_created():
    assert calling_at("TBA", "a definir", "?").names(SITES) == ["P-1"]


def countries(tables):
    return {name: found.port and found.port.country for name, found in new_case.proposals(tables).items()}


def test_a_namesake_is_proposed_only_on_the_coast_of_the_other_sites():
    assert countries(calling_at("Cartagena")) == {"Cartagena": None}
    assert countries(calling_at("Cartagena", "Rotterdam"))["Cartagena"] is None
    assert countries(calling_at("Cartagena", "Tarragona"))["Cartagena"] == "Spain"
    assert countries(calling_at("Cartagena, Colombia")) == {"Cartagena, Colombia": "Colombia"}
    assert set(countries(calling_at("Rio Grande", "Porto de Santos", "TEBAR")).values()) == {"Brazil"}


def test_a_port_far_from_all_the_rest_is_only_offered():
    proposals = new_case.proposals(calling_at("Santos", "Suape", platforms=["Bergen"]))
    assert (proposals["Bergen"].port, str(proposals["Bergen"].namesakes[0])) == (None, "Bergen, Norway")
    assert proposals["Santos"].port.position.miles_to(Position(-23.97, -46.3)) < 5


def test_pasted_positions_go_by_name_or_in_turn():
    names = ["P-50", "P 58", "Suape"]
    text = "Site\tLat\tLon\nP 58\t-21,2\t-40\n-1, -2\np-50; 22°06'S 39°48'W\n"
    assert new_case.pasted_positions(text, names, 0) == (
        {"P 58": Position(-21.2, -40), "P-50": Position(-22.1, -39.8)},
        ["Site\tLat\tLon", "-1, -2"],
    )
    assert new_case.pasted_positions("-1\t-2\n\n-3\t-4\n-5\t-6", names, 0) == (
        {"P-50": Position(-1, -2), "Suape": Position(-3, -4)},
        ["-5\t-6"],
    )
