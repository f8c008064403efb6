from dataclasses import replace

import pytest

from pdp_desktop.tables.as_json import tables_from_json, tables_to_json
from pdp_desktop.tables.case_tables import NO, Unreadable
from pdp_desktop.tables.from_case import apply_case, tables_from_case
from pdp_desktop.tables.layout import DEMAND, DISTANCES, DP, FLEET, SITES, A
from pdp_desktop.tables.to_case import build_case
from tests.cases import at, random_case, small_case, stops, with_cargo, with_ship


def decided():
    case = with_ship(small_case(), "Big", frozen_stops=stops("+C1"))
    case = with_cargo(case, "C2", agreed_ship="Small", barred_ships=frozenset({"Big"}))
    return tables_from_case(replace(case, forbidden=frozenset({("Small", "P2")})))


def test_renaming_carries_through():
    tables = decided().renamed(FLEET, "Big", "Huge").renamed(SITES, "P2", "Q").renamed(DEMAND, "C1", "X")
    case = build_case(tables.renamed(FLEET, "Small", "Tiny")).case
    assert case.ship["Huge"].frozen_stops == stops("+X")
    assert (case.cargo["C2"].barred_ships, case.cargo["C2"].agreed_ship) == ({"Huge"}, "Tiny")
    assert (case.forbidden, case.cargo["C2"].platform, case.distance("P1", "Q")) == ({("Tiny", "Q")}, "Q", 20)


@pytest.mark.parametrize("slip", [None, "big"])
def test_a_name_that_is_blank_or_taken_for_a_moment_keeps_its_matrix_cells(slip):
    tables = decided().with_cell(FLEET, 1, "name", slip)
    assert build_case(tables).case is None
    tables = tables_from_json(tables_to_json(tables))
    assert build_case(tables.with_cell(FLEET, 1, "name", "Tiny")).case.forbidden == {("Tiny", "P2")}


def test_rows_come_and_go_with_their_matrix_cells():
    tables = decided().with_duplicate(FLEET, 1)
    assert set(tables.matrix(A)) == {("Small", "P2"), ("Small 2", "P2")}
    assert tables.without_rows(FLEET, [2]) == decided()
    assert tables.without_rows(FLEET, [0]).rows(DEMAND)[1].get("barred_ships") is None


def test_arriving_empty_differs_from_not_calling():
    empty, barred = (decided().with_matrix_cells(DP, {("Small", "P1"): value}) for value in (0, NO))
    assert empty != barred
    assert [build_case(t).case.dp_limits["Small", "P1"] for t in (empty, barred)] == [0, None]


def test_applying_a_case_keeps_the_rows_that_stay():
    tables = decided()
    case = build_case(tables).case
    assert apply_case(tables, case) == tables
    changed = apply_case(tables, with_cargo(case, "C2", volume=7))
    assert [row.id for row in changed.rows(DEMAND)] == [row.id for row in tables.rows(DEMAND)]
    assert build_case(changed).case.cargo["C2"].volume == 7


@pytest.mark.parametrize("seed", range(10))
def test_recovery_restores_every_cell(seed):
    tables = tables_from_case(random_case(seed, decisions=True))
    tables = tables.with_cell(DEMAND, 0, "volume", Unreadable("lots", "no number"))
    assert tables_from_json(tables_to_json(tables)) == tables


def test_blank_distances_are_estimates_and_stay_blank():
    tables = decided().with_matrix_cells(DISTANCES, {("P1", "P2"): None})
    built = build_case(tables)
    here, there = built.case.position("P1"), built.case.position("P2")
    assert built.case.estimates == {("P1", "P2"): pytest.approx(here.miles_to(there))}
    assert "estimated" in built.notes[0].message
    assert apply_case(tables, built.case) == tables
    unplaced = tables.with_cell(SITES, 2, "latitude", None).with_cell(SITES, 2, "longitude", None)
    assert "P2 has no coordinates" in str(build_case(unplaced).faults[0])


@pytest.mark.parametrize(
    ("sheet", "index", "cells", "key"),
    [
        (FLEET, 1, {"fuel_idle": 18}, "fuel_sailing"),
        (SITES, 0, {"berthing_cost": -1}, "berthing_cost"),
        (DEMAND, 1, {"spot_cost": -1}, "spot_cost"),
        (DEMAND, 1, {"pinned_ship": "Big"}, "barred_ships"),
        (DEMAND, 1, {"platform": "T"}, "platform"),
        (DEMAND, 1, {"on_board_of": "Small", "volume": 60_000}, "on_board_of"),
        (FLEET, 0, {"out_of_service": True}, "out_of_service"),
        (FLEET, 0, {"available_from": at(30)}, "frozen_stops"),
        (FLEET, 1, {"end_site": "P1", "available_until": at(2)}, "available_until"),
        (FLEET, 1, {"start_latitude": -24, "start_longitude": -44}, "start_site"),
    ],
)
def test_a_fault_points_at_the_cell_to_change(sheet, index, cells, key):
    tables = decided()
    for column, value in cells.items():
        tables = tables.with_cell(sheet, index, column, value)
    assert [(f.sheet, f.row, f.column) for f in build_case(tables).faults] == [(sheet.name, index, key)]


def test_two_ships_can_swap_names():
    tables = decided().with_cell(FLEET, 1, "name", "Big").with_cell(FLEET, 0, "name", "Small")
    case = build_case(tables).case
    assert (case.forbidden, case.cargo["C2"].barred_ships) == ({("Big", "P2")}, {"Small"})


def test_a_renaming_finishes_once_the_name_is_free():
    tables = decided().with_cell(FLEET, 1, "name", "Big").with_cell(FLEET, 0, "name", "Huge")
    assert build_case(tables).case.forbidden == {("Big", "P2")}
