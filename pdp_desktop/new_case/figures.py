"""What no list says, and a plan needs: DP, the price of fuel, pump rates and a discharge window."""

from collections.abc import Collection
from dataclasses import replace

from pdp_desktop.tables import Conventions, Deriver, Tables, Value, build_case, parse_text
from pdp_desktop.tables.layout import DEMAND, DP, EVERY_SETTING, FLEET, SITES, Column, Sheet

# By the column of Demand whose blanks they fill. The first of each is enough.
_SOURCES = {
    "load_hours": ("load_rate", "load_fixed_hours"),
    "discharge_hours": ("discharge_rate", "discharge_fixed_hours"),
    "discharge_until": ("discharge_closes",),
    "discharge_from": ("discharge_closes", "discharge_opens"),
}
_SETTINGS = {column.key: column for column in EVERY_SETTING}
_ASKED = ("fuel_price", "currency", "speed", *(key for keys in _SOURCES.values() for key in keys))
FIGURES = tuple(_SETTINGS[key] for key in dict.fromkeys(_ASKED))


def figures_wanted(tables: Tables) -> dict[Column, bool]:
    """The settings to ask for, and whether the case can be solved only once each is given."""
    deriver, wanted = Deriver(tables), {"fuel_price": False, "currency": False}
    if any("speed" not in row.cells for row in tables.rows(FLEET)):
        wanted["speed"] = False
    for key, (first, *others) in _SOURCES.items():
        if any(key not in row.cells and not deriver.cell(row.cells, key) for row in tables.rows(DEMAND)):
            wanted |= {first: True, **dict.fromkeys(others, False)}
    return {column: wanted[column.key] for column in FIGURES if column.key in wanted}


def with_dp(tables: Tables, sheet: Sheet, names: Collection[str]) -> Tables:
    """Just these ships, or these platforms, have DP."""
    rows = []
    for row in tables.rows(sheet):
        cells = {key: value for key, value in row.cells.items() if key != "dp"}
        rows.append(replace(row, cells=cells | {"dp": True} if row.name in names else cells))
    return tables.with_rows(sheet, rows)


def without_dp(tables: Tables) -> tuple[list[str], list[str]]:
    """The ships and the platforms in use that lack it. None of those ships may load at those platforms."""
    loading = {row.get("platform") for row in tables.rows(DEMAND)} - {site for _, site in tables.matrix(DP)}
    loading &= set(tables.platforms())
    ships = [row.name for row in tables.rows(FLEET) if not row.get("dp")]
    return ships, [row.name for row in tables.rows(SITES) if row.name in loading and not row.get("dp")]


def figure_in(column: Column, text: str, decimal: str | None = None) -> tuple[Value, str]:
    """A setting as it was typed, or None and what is wrong with it."""
    value = parse_text(column, text, Conventions(decimal=decimal))
    faults = build_case(Tables().with_setting(column.key, value)).faults
    return (None, faults[0].message) if faults else (value, "")
