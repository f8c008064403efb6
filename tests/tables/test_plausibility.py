from dataclasses import replace
from datetime import timedelta
from itertools import permutations

import pytest

from pdp_desktop import api
from pdp_desktop.example import example_case
from pdp_desktop.tables import build_case, explained, tables_from_case
from solver.case import Position, Site, SiteKind, Window
from tests.cases import at, small_case, with_cargo, with_ship
from tests.workbook.books import book, saved

YEAR = timedelta(days=365)
PLACES = {"T": (-23.8, -45.39), "P1": (-25.0, -44.1), "P2": (-25.2, -44.4)}


def notes(case):
    built = build_case(tables_from_case(case))
    assert built.case
    return [note for note in built.notes if note.warning]


def warning(case):
    [only] = notes(case)
    return str(only)


def placed(**moved):
    case = small_case()
    return replace(
        case, sites=tuple(replace(s, position=Position(*(PLACES | moved)[s.name])) for s in case.sites)
    )


def each(case, records, **changes):
    changed = (
        replace(record, **{key: change(getattr(record, key)) for key, change in changes.items()})
        for record in getattr(case, records)
    )
    return replace(case, **{records: tuple(changed)})


def shifted(by):
    return lambda window: Window(window.opens + by, window.closes + by)


def test_sound_cases_raise_no_doubt():
    assert notes(placed()) == notes(example_case(10, 5, 1)) == []
    assert notes(with_cargo(placed(), "C1", volume=2_000)) == []
    assert notes(with_cargo(placed(), "C1", load_window=Window(at(0) - 20 * YEAR, at(0) + 70 * YEAR))) == []


@pytest.mark.parametrize(
    ("records", "key", "factor", "place", "advice"),
    [
        ("cargoes", "volume", 1e-3, "Demand D2", "Volume (thousand m³)"),
        ("cargoes", "volume", 1e3, "Demand D2", "Volume (litres)"),
        ("cargoes", "volume", 6.29, "Demand D2", "Volume (bbl)"),
        ("ships", "capacity", 1e-3, "Fleet B2", "Capacity (thousand m³)"),
        ("ships", "capacity", 1e3, "Fleet B2", "Capacity (litres)"),
        ("ships", "fuel_sailing", 1e3, "Fleet C2", "kilograms"),
        ("cargoes", "load_hours", 60, "Demand G2", "minutes"),
    ],
)
def test_a_column_in_another_unit_is_one_warning(records, key, factor, place, advice):
    said = warning(each(placed(), records, **{key: lambda value: value * factor}))
    assert said.startswith(f"{place}: ")
    assert advice in said


def test_one_cell_out_of_scale_is_named_alone():
    assert warning(with_cargo(placed(), "C2", volume=50)) == (
        "Demand D3: C2 is 50 m³, and the smallest ship holds 50,000 m³. Is it in thousand m³?"
    )
    assert warning(with_ship(placed(), "Small", capacity=50)).startswith("Fleet B3: Small holds 50 m³")
    assert "km/h" in warning(with_ship(placed(), "Small", speed=24))
    assert warning(replace(placed(), settings=replace(placed().settings, speed=24))).startswith("Settings")


@pytest.mark.parametrize(
    ("years", "apart"), [(-21, "21 years before"), (-1, "12 months before"), (3, "after")]
)
def test_windows_years_from_the_fleet_are_one_warning(years, apart):
    case = each(
        placed(), "cargoes", load_window=shifted(years * YEAR), discharge_window=shifted(years * YEAR)
    )
    assert warning(case).startswith("Demand E2: Load from of C1")
    assert f"{apart} the fleet's Available from (Fleet G2)" in warning(case)
    assert explained(notes(case)) == {"C1", "C2"}


def test_one_date_in_another_year_is_named():
    case = placed()
    late = shifted(YEAR)(case.cargo["C2"].discharge_window)
    assert warning(with_cargo(case, "C2", discharge_window=late)).startswith("Demand H3: ")
    assert warning(with_ship(case, "Big", available_from=at(0) + YEAR)).startswith("Fleet G2: Big")
    assert warning(with_cargo(case, "C2", load_window=Window(at(15), at(40) + YEAR))).startswith(
        "Demand F3: "
    )
    assert notes(with_ship(case, "Big", available_from=at(0) + YEAR, out_of_service=True)) == []


@pytest.mark.parametrize("typed", [(25, -44.1), (-25, 44.1), (25, 44.1), (-44.1, -25), (44.1, 25)])
def test_a_slip_in_coordinates_is_told_with_what_was_meant(typed):
    said = warning(placed(P1=typed))
    assert said.startswith("Sites ")
    assert said.endswith("did you mean -25, -44.1?")
    assert ("swapped" in said) == (abs(typed[0]) > 25)


@pytest.mark.parametrize("moved", [("T",), ("P1", "P2"), ("T", "P1", "P2")])
@pytest.mark.parametrize("slip", [lambda north, east: (east, north), lambda north, east: (-north, -east)])
def test_a_slip_in_many_rows_is_one_warning(moved, slip):
    said = warning(placed(**{name: slip(*PLACES[name]) for name in moved}))
    assert "did you mean {:g}, {:g}?".format(*PLACES[moved[0]]) in said


@pytest.mark.parametrize(
    ("typed", "where"), [((-22.5, -46), "is on land"), ((0, 0), "Gulf of Guinea"), ((-10, 80), "nm from")]
)
def test_a_platform_astray_for_no_clear_reason(typed, where):
    said = warning(placed(P2=typed))
    assert where in said
    assert said.endswith("Check the coordinates")


def test_a_ship_at_sea_without_its_sign():
    said = warning(with_ship(placed(), "Big", start=Position(24.5, -44)))
    assert said.startswith("Fleet K2: the start of Big")
    assert said.endswith("did you mean -24.5, -44?")


def test_a_terminal_overseas_is_no_surprise():
    case = placed()
    assert (
        notes(replace(case, sites=(*case.sites, Site("Far", SiteKind.TERMINAL, Position(36, 120.2))))) == []
    )


def test_distances_that_the_coordinates_belie():
    case = placed()
    assert "T to P1 is 0 nm, but" in warning(replace(case, distances={**case.distances, ("T", "P1"): 0}))
    assert "write no" in warning(replace(case, distances={**case.distances, ("T", "P1"): 9999}))
    case = placed(P2=(-26, -45))
    metric = {
        (a.name, b.name): 1.852 * a.position.miles_to(b.position) for a, b in permutations(case.sites, 2)
    }
    assert "From (km)" in warning(replace(case, distances=metric))


def test_an_import_is_judged_in_place_of_the_list_it_replaces(tmp_path):
    sound = saved(tmp_path)
    scaled = saved(tmp_path, book({"Demand D2": 40, "Demand D3": 50}), "scaled.xlsx")
    assert not any(note.warning for note in api.read(scaled, demand=sound).notes)
    [note] = (note for note in api.read(sound, demand=scaled).notes if note.warning)
    assert "C1 is 40 m³" in note.message


@pytest.mark.parametrize("swapped", [False, True])
def test_terminals_along_a_whole_coast_are_brought_back(swapped):
    case = example_case(10, 5, 1)
    terminals = [site for site in case.sites if site.kind is SiteKind.TERMINAL]
    for astray in (*([site] for site in terminals), terminals):
        sites = []
        for site in case.sites:
            north, east = site.position.latitude, site.position.longitude
            typed = Position(east, north) if swapped else Position(-north, -east)
            sites.append(replace(site, position=typed) if site in astray else site)
        meant = astray[0].position
        assert f"mean {meant.latitude:g}, {meant.longitude:g}?" in warning(replace(case, sites=tuple(sites)))
