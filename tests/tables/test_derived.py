"""Blank hours and discharge windows are worked out, and follow their source."""

from dataclasses import replace

import openpyxl
import pytest

from pdp_desktop import api
from pdp_desktop.tables import apply_case, build_case, tables_from_json, tables_to_json
from pdp_desktop.tables.layout import DEMAND, SITES
from pdp_desktop.workbook.reading import read_workbook
from pdp_desktop.workbook.saving import save_workbook
from solver.case import Window
from solver.planning import decisions, roll
from tests.cases import at
from tests.workbook.books import BEST, book, complaints, opened, rows, saved

BLANKS = {"load_hours", "discharge_hours", "discharge_from", "discharge_until"}
SHORT = [line[:6] for line in rows()["Demand"]]
RATES = [
    *rows()["Settings"],
    ["Load rate (m3/h)", 10_000],
    ["Fixed load hours", 1],
    ["Vazão de entrega (m3/dia)", 240_000],
    ["Discharge closes after (days)", 3],
]


@pytest.fixture
def tables(tmp_path):
    return opened(tmp_path, Demand=SHORT, Settings=RATES).tables


def first(tables):
    return build_case(tables).case.cargoes[0]


def typed(tables):
    return {(row.name, key) for row in tables.rows(DEMAND) for key in BLANKS & row.cells.keys()}


def test_settings_fill_missing_columns(tables):
    cargo = first(tables)
    assert (cargo.load_hours, cargo.discharge_hours) == (5, 4)
    assert cargo.discharge_window == Window(at(10), at(92))
    assert first(tables.with_setting("discharge_opens", 0.5)).discharge_window == Window(at(22), at(92))


def test_a_site_overrules_the_settings_and_a_cell_overrules_both(tables):
    tables = tables.with_cell(SITES, 1, "pump_rate", 5_000)
    assert [cargo.load_hours for cargo in build_case(tables).case.cargoes] == [9, 6]
    assert first(tables.with_cell(SITES, 1, "fixed_hours", 0)).load_hours == 8
    assert first(tables.with_cell(DEMAND, 0, "load_hours", 2)).load_hours == 2
    assert first(tables.with_cell(DEMAND, 0, "platform", "P2")).load_hours == 5


def test_a_rate_in_barrels_is_converted_and_one_in_tonnes_refused(tmp_path):
    cells = {"Sites G1": "Pump rate (bbl/h)", "Sites G3": 40_000, "Demand G2": "-"}
    assert opened(tmp_path, cells).case.cargoes[0].load_hours == pytest.approx(6.28981)
    assert "expected m3/h or bbl/h" in complaints(tmp_path, cells | {"Sites G1": "Pump rate (t/h)"})[0]


def test_fixed_hours_alone_fill_a_blank_with_a_warning_where_other_sites_have_a_rate(tables):
    tables = tables.with_setting("load_rate", None)
    assert first(tables).load_hours == 1
    assert not any(note.warning and "pumping" in note.message for note in build_case(tables).notes)
    notes = build_case(tables.with_cell(SITES, 2, "pump_rate", 5_000)).notes
    assert any(note.warning and note.message.startswith("Load hours of C1 is only 1 h") for note in notes)


@pytest.mark.parametrize(
    ("cell", "setting"),
    [
        ("G", "Load rate (m3/h)"),
        ("H", "Discharge closes after"),
        ("I", "Discharge closes after"),
        ("J", "Discharge rate"),
    ],
)
def test_a_blank_with_no_source_names_the_setting(tmp_path, cell, setting):
    (fault,) = complaints(tmp_path, {f"Demand {cell}2": None})
    assert fault.startswith(f"Demand {cell}2: ") and f"or set {setting}" in fault


@pytest.mark.parametrize(
    ("cells", "start"),
    [
        ({"Settings B5": 0}, "Settings B5: Load rate is 0"),
        ({"Settings B5": "fast"}, 'Settings B5: "fast"'),
        ({"Settings B8": -1}, "Settings B8: Discharge closes after is -1"),
        ({"Demand D2": None}, "Demand D2: Volume is blank"),
        ({"Demand F2": "soon"}, 'Demand F2: "soon"'),
        (
            {"Settings B5": 5},
            "Demand: C2: Load hours is 10,001; expected at most 8,760. It is worked out as 50,000",
        ),
        (
            {"Demand G1": "Discharge from", "Demand G2": at(99)},
            "Demand: C1: Discharge until (worked out as 3 days",
        ),
        ({"Demand G1": "Load hours", "Demand G2": "=1+1"}, "Demand G2: "),
    ],
)
def test_a_faulty_source_is_told_once(tmp_path, cells, start):
    (fault,) = complaints(tmp_path, cells, Demand=SHORT, Settings=RATES)
    assert fault.startswith(start)


def test_a_load_window_that_never_closes_leaves_the_discharge_open(tables):
    never = at(0).replace(year=9999, month=12, day=31)
    assert first(tables.with_cell(DEMAND, 0, "load_until", never)).discharge_window.closes == never


def test_pins_rolls_and_scenarios_freeze_nothing(tables):
    tables = tables.with_cell(SITES, 1, "pump_rate", 8_000)
    case = build_case(tables).case
    rolled, _ = roll(decisions.pin(case, "C2", "Big"), BEST, at(12))
    after = tables_from_json(tables_to_json(apply_case(tables, rolled)))
    assert not typed(after) and build_case(after).case == rolled
    assert (first(after).on_board_of, first(after).discharge_window) == ("Big", Window(at(10), at(92)))
    assert first(after.with_setting("discharge_rate", 5_000.0)).discharge_hours == 8


def test_a_repair_moves_what_follows_from_it_and_types_only_what_it_changes(tables):
    case = build_case(tables).case
    cut = decisions.change_cargo(case, "C1", volume=20_000.0, load_window=Window(at(10), at(30)))
    after = apply_case(tables, cut)
    assert (typed(after), first(after).load_hours, first(after).discharge_window.closes) == (
        set(),
        3,
        at(102),
    )
    assert build_case(apply_case(tables, cut, exact=True)).case == cut
    later = decisions.change_cargo(case, "C1", discharge_window=Window(at(10), at(99)))
    assert typed(apply_case(tables, later)) == {("C1", "discharge_until")}
    aboard = decisions.change_cargo(cut, "C1", on_board_of="Big")
    assert first(apply_case(tables, aboard)).discharge_window == Window(at(10), at(92))


def test_saving_writes_the_sources_and_no_derived_value(tmp_path):
    source = api.read(saved(tmp_path, book(Demand=SHORT, Settings=RATES)))
    pinned = decisions.pin(source.case, "C1", "Big")
    api.save(tmp_path / "out.xlsx", pinned, plan=BEST, original=source)
    sheets = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert next(sheets["Demand"].values) == (*SHORT[0], "Pinned ship")
    assert sheets.defined_names["PDP_Format_Version"].attr_text == "2"
    save_workbook(tmp_path / "new.xlsx", source.tables.with_cell(SITES, 0, "fixed_hours", 2))
    out, new = read_workbook(tmp_path / "out.xlsx"), read_workbook(tmp_path / "new.xlsx")
    assert (out.case, out.stale) == (pinned, False)
    assert not typed(new.tables) and new.case.cargoes[0] == replace(source.case.cargoes[0], discharge_hours=6)


def test_rates_that_fill_nothing_keep_version_1(tmp_path):
    save_workbook(tmp_path / "new.xlsx", opened(tmp_path, Settings=RATES).tables)
    assert openpyxl.load_workbook(tmp_path / "new.xlsx").defined_names["PDP_Format_Version"].attr_text == "1"


def test_an_old_workbook_keeps_its_own_pump_rates_and_currency(tmp_path):
    settings = [*rows()["Settings"], ["Format version", 1], ["Currency", "see the contract, clause 4"]]
    workbook = opened(tmp_path, {"Sites G1": "Pump rate", "Sites G2": "slow"}, Settings=settings)
    assert workbook.case == opened(tmp_path).case
    assert workbook.tables.rows(SITES)[0].own["Pump rate"].text == "slow"
