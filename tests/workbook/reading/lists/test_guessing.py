from datetime import datetime

import pytest

from pdp_desktop.spreadsheet import Cell, Grid, WorkbookError
from pdp_desktop.tables import Ambiguity, Conventions, Tables, Unreadable, tables_from_case
from pdp_desktop.tables.layout import DEMAND, FLEET, SITES
from pdp_desktop.tables.units import BARREL
from pdp_desktop.workbook.reading import DensityUnknown, YearUnknown, import_sheet, preview_grid
from tests.cases import small_case

DAY = datetime(2027, 1, 6, 12)
CELLS = {
    "words": ["Alfa", "Bravo", "Charlie"],
    "big": [55_000.0, 60_000.0, 70_000.0],
    "small": [12.0, 14.0, 16.0],
    "dates": [DAY, DAY, DAY],
    "spans": ["6-8 Jan", "9-11 Jan", "30 Jan-2 Feb"],
    "flags": ["DP2", "no", "yes"],
}


def previewed(sheet, *rows, merges=()):
    grid = Grid("List", merges=list(merges))
    for row, values in enumerate(rows, 1):
        for column, value in enumerate(values, 1):
            grid.put(row, column, Cell(float(value) if type(value) is int else value))
    return preview_grid(grid, sheet)


def of_columns(sheet, columns):
    """Between two columns of the planner's own."""
    columns = {"Remarks": ["a", "a", "a"], **columns, "Buyer": ["b", "b", "b"]}
    cells = [CELLS[held] if isinstance(held, str) else held for held in columns.values()]
    return previewed(sheet, list(columns), *zip(*cells, strict=True))


def read(preview, tables=None, **options):
    imported = import_sheet(tables or Tables(), preview, founding=True, mapping={}, **options)
    return [row.cells for row in imported.tables.rows(preview.sheet)]


KNOWN = [
    (FLEET, "name", "words", "Vessel|Vessel name|Tanker|M/V name|Nome do navio|Embarcação|VesselName|Name"),
    (FLEET, "capacity", "big", "Cubic|Cubic capacity (m3)|Cargo capacity 98% (cbm)|Cap. m³|Tank volume"),
    (FLEET, "capacity", "big", "Cubagem"),
    (FLEET, "capacity", "big", "Capacidade de carga (bbl)|DWT|Summer deadweight|Porte bruto (t)|capacity_m3"),
    (FLEET, "fuel_sailing", "small", "Consumption at sea|Sea cons (mt/d)|Consumo em viagem|Steaming t/day"),
    (FLEET, "fuel_sailing", "small", "Consumption (sea)|Bunkers underway|Consumo no mar (t/dia)"),
    (FLEET, "fuel_sailing", "small", "Consumtion at sea"),
    (FLEET, "fuel_idle", "small", "Consumption in port|Idle cons.|Port (t/day)|Consumo no porto"),
    (FLEET, "fuel_idle", "small", "Consumo fundeado"),
    (FLEET, "dp", "flags", "DP class|Dynamic positioning|DP?|Posicionamento dinâmico|DP (Y/N)"),
    (FLEET, "dp", "flags", "Station keeping"),
    (FLEET, "start_site", "words", "Open port|Open|Open at|Current position|Porto de origem|Posição atual"),
    (FLEET, "available_from", "dates", "Open date|Open|Free from|Data de disponibilidade"),
    (FLEET, "available_from", "dates", "Disponível a partir de"),
    (FLEET, "speed", "small", "Service speed|Speed kts|Speed (laden)|Velocidade de cruzeiro (nós)"),
    (DEMAND, "name", "words", "Lifting|Cargo ID|Parcel no.|Ref|Lote|Nº do alívio|Nomination #"),
    (DEMAND, "platform", "words", "Load port|POL|Loadport|Origin|FPSO|Porto de carga|Load terminal"),
    (DEMAND, "platform", "words", "Load from"),
    (DEMAND, "terminal", "words", "Disch port|Disport|POD|Destination|Porto de descarga|Terminal de destino"),
    (DEMAND, "volume", "big", "Qty|Quantity (m3)|Parcel size|Qtd. (m³)|Cargo (m3)|Volume da carga|Qty MT"),
    (DEMAND, "load_window", "spans", "Laycan|L/C|Loading window|Janela de carregamento|Laydays|Load dates"),
    (DEMAND, "discharge_window", "spans", "Delivery window|Janela de descarga|Disch laycan"),
    (DEMAND, "load_from", "dates", "Laycan start|Laycan from|Laydays|Earliest load"),
    (DEMAND, "load_from", "dates", "Início da janela de carga"),
    (DEMAND, "load_until", "dates", "Laycan end|Laycan to|Cancelling|Latest loading|Carregamento até"),
    (DEMAND, "discharge_from", "dates", "Delivery from|Disch window opens|Descarga de|Início da descarga"),
    (DEMAND, "discharge_until", "dates", "Delivery to|Deliver by|Prazo de entrega|Fim da descarga"),
    (DEMAND, "load_hours", "small", "Loading time (h)|Load hrs|Tempo de carregamento|Horas de carga"),
    (DEMAND, "discharge_hours", "small", "Discharging time (h)|Disch hours|Duração da descarga (h)"),
    (SITES, "name", "words", "Port|Location name|Local"),
]  # fmt: skip


@pytest.mark.parametrize(("sheet", "meaning", "held", "headings"), KNOWN, ids=lambda part: str(part)[:20])
def test_the_words_of_the_trade(sheet, meaning, held, headings):
    guessed = {h: of_columns(sheet, {h: held}).mapping[h] for h in headings.split("|")}
    assert guessed == dict.fromkeys(guessed, meaning)


@pytest.mark.parametrize(
    ("sheet", "heading", "held", "options"),
    [
        (DEMAND, "From", "words", ("platform", "terminal")),
        (DEMAND, "From", "dates", ("load_from", "discharge_from")),
        (DEMAND, "Até", "dates", ("load_until", "discharge_until")),
        (DEMAND, "Port", "words", ("platform", "terminal")),
        (DEMAND, "Date", "dates", ("load_from", "load_until", "discharge_from", "discharge_until")),
        (DEMAND, "Load date", "dates", ("load_from", "load_until")),
        (DEMAND, "Janela", "spans", ("load_window", "discharge_window")),
        (DEMAND, "Hours", "small", ("load_hours", "discharge_hours")),
        (DEMAND, "Qty", [500_000] * 3, ("volume (m3)", "volume (bbl)", "volume (t)")),
        (DEMAND, "Qty", "small", ("volume (thousand m3)", "volume (thousand bbl)", "volume (thousand t)")),
        (
            DEMAND,
            "Qty (mbbl)",
            "small",
            ("volume (thousand m3)", "volume (thousand bbl)", "volume (thousand t)"),
        ),
        (DEMAND, "Cargo", "big", ("name", "volume")),
        (DEMAND, "Arrival by", "dates", ("load_until", "discharge_until")),
        (FLEET, "Port", "words", ("start_site", "end_site")),
        (FLEET, "Date", "dates", ("available_from", "available_until")),
        (FLEET, "Consumption", "small", ("fuel_sailing", "fuel_idle")),
    ],
)
def test_a_heading_of_two_meanings_is_a_question(sheet, heading, held, options):
    preview = of_columns(sheet, {heading: held})
    assert (preview.mapping[heading], preview.questions({})[heading]) == (None, options)


@pytest.mark.parametrize(
    ("sheet", "heading", "held"),
    [
        (FLEET, "Ship owner", "words"),
        (FLEET, "Last port", "words"),
        (FLEET, "Ballast capacity (m3)", "big"),
        (FLEET, "Fuel capacity (t)", "small"),
        (FLEET, "Bunker price (USD/t)", "small"),
        (FLEET, "Slops (m3)", "big"),
        (DEMAND, "Load port agent", "words"),
        (DEMAND, "Load rate (m3/h)", "big"),
        (DEMAND, "Spot rate", "big"),
        (DEMAND, "Nomination date", "dates"),
        (DEMAND, "Cargo", ["Marlim", "Tupi", "Marlim"]),
    ],
)
def test_what_only_sounds_like_ours_is_not_guessed(sheet, heading, held):
    assert of_columns(sheet, {heading: held}).mapping[heading] is None


def test_two_columns_for_one_of_ours_are_both_asked_about_until_one_is_chosen():
    columns = {"Laden cons": "small", "Ballast cons": "small", "Terminal": "words", "Disport": "words"}
    fleet, demand = of_columns(FLEET, columns), of_columns(DEMAND, columns)
    assert fleet.questions({})["Laden cons"] == fleet.questions({})["Ballast cons"] == ("fuel_sailing",)
    assert "Ballast cons" not in fleet.questions({"Laden cons": "fuel_sailing", "Buyer": "fuel_idle"})
    assert demand.questions({})["Terminal"] == ("terminal", "platform")


def test_an_unseen_import_refuses_a_heading_of_two_meanings():
    columns = {"Lot": "words", "Port": "words", "Disport": "words", "Qty": "big", "Laycan": "spans"}
    with pytest.raises(WorkbookError, match='List C1: "Port" may be Platform'):
        import_sheet(tables_from_case(small_case()), of_columns(DEMAND, columns))


def test_a_merge_under_our_own_headings_reads_no_other_column():
    tables = tables_from_case(small_case())
    preview = previewed(DEMAND, ["Cargo", "Load hours", "Qty"], ["C1", 9, 12_345])
    merged = import_sheet(tables, preview, merge=True).tables
    assert merged.rows(DEMAND)[0].cells == {**tables.rows(DEMAND)[0].cells, "load_hours": 9}


def test_a_heading_over_two_columns_completes_theirs():
    rows = [["Lot", "Laycan", "", "Delivery"], ["", "From", "To", "From", "To"], ["A", DAY, DAY, DAY, DAY]]
    preview = previewed(DEMAND, *rows, merges=[(1, 1, 2, 1), (1, 2, 1, 3), (1, 4, 1, 5)])
    assert [*preview.mapping.values()] == [
        "name",
        "load_from",
        "load_until",
        "discharge_from",
        "discharge_until",
    ]


@pytest.mark.parametrize(
    "rows",
    [
        [["Vessel", "DWT"], ["A", 85_000]],
        [["Ship", "Capacity (t)"], ["A", 85_000]],
        [["Ship", "Capacity tonnes"], ["A", 85_000]],
        [["Vessel", "Capacity (kt)"], ["A", 85]],
        [["Vessel", "Capacity"], ["A", "85000 mt"]],
        [["Vessel", "Capacity", "Unit"], ["A", 85_000, "MT"]],
        [["Vessel", "Capacity"], ["", "tonnes"], ["A", 85_000]],
    ],
)
def test_tonnes_need_a_density(rows):
    preview = previewed(
        FLEET, *([*row, "Open date" if row is rows[0] else DAY if row[0] else ""] for row in rows)
    )
    with pytest.raises(DensityUnknown, match=r"List B1: .* is in tonnes.*--density"):
        read(preview)
    assert read(preview, density=0.85)[0]["capacity"] == 100_000


def test_cubic_metres_are_preferred_to_deadweight_and_each_row_keeps_its_unit():
    assert (
        read(of_columns(FLEET, {"Vessel": "words", "DWT": [1e5] * 3, "Cubic": "big"}))[0]["capacity"]
        == 55_000
    )
    mixed = of_columns(DEMAND, {"Qty": ["8500 t", "9000 m3", "1000 bbl"], "Laycan start": "dates"})
    assert [row["volume"] for row in read(mixed, density=0.85)] == [10_000, 9000, 1000 * BARREL]


def test_a_laycan_takes_its_year_from_the_case_or_is_asked_about():
    preview = of_columns(DEMAND, {"Lot": "words", "Qty": "big", "Laycan": ["29-31 Dec", "31-2 Jan", "5 Jan"]})
    with pytest.raises(YearUnknown, match=r"List D2: .*--year"):
        read(preview)
    windows = [
        (datetime(2026, 12, 29), datetime(2026, 12, 31, 23, 59, 59)),
        (datetime(2026, 12, 31), datetime(2027, 1, 2, 23, 59, 59)),
        (datetime(2027, 1, 5), datetime(2027, 1, 5, 23, 59, 59)),
    ]
    for rows in (read(preview, year=2026), read(preview, tables_from_case(small_case()))):
        assert [(row["load_from"], row["load_until"]) for row in rows] == windows


def test_a_laycan_in_figures_asks_for_its_order():
    preview = of_columns(DEMAND, {"Lot": "words", "Qty": "big", "Laycan": ["06/01-08/01"] * 3})
    with pytest.raises(Ambiguity, match="day first: 6 January to 8 January"):
        read(preview, year=2027)
    assert read(preview, year=2027, conventions=Conventions("dmy"))[0]["load_from"] == datetime(2027, 1, 6)


def test_a_faulty_laycan_is_named_at_its_one_cell():
    laycans = ["6-8 Jan", "8-6 Jan", datetime(2027, 8, 6)]  # the last is what Excel makes of 6-8
    preview = of_columns(DEMAND, {"Lot": "words", "Qty": "big", "Laycan": laycans})
    imported = import_sheet(Tables(), preview, {}, founding=True, year=2027)
    faulty = {(f.cell, f.column) for f in imported.faults if "not a span" in f.message}
    assert faulty == {(cell, key) for cell in ("D3", "D4") for key in ("load_from", "load_until")}
    assert isinstance(imported.tables.rows(DEMAND)[1].get("load_from"), Unreadable)


def test_sites_in_the_planners_words():
    rows = [
        ["Local", "Tipo de local", "Coordenadas"],
        ["P-1", "FPSO", "22°30'S 40°15'W"],
        ["T", "Porto", "-23.8, -45.4"],
    ]
    assert read(previewed(SITES, *rows)) == [
        {"name": "P-1", "kind": "platform", "latitude": -22.5, "longitude": -40.25},
        {"name": "T", "kind": "terminal", "latitude": -23.8, "longitude": -45.4},
    ]
