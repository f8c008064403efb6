"""Volumes, speeds, fuel and hours that seem to be in another unit."""

from collections.abc import Iterator
from statistics import median

from pdp_desktop.tables.inspection import Inspector
from pdp_desktop.tables.layout import DEMAND, FLEET, SETTINGS
from pdp_desktop.tables.plausibility.doubt import Doubt, doubt
from solver.case import Case

SMALLEST_TANKER, LARGEST_TANKER = 1_000, 700_000  # m³
OUT_OF_SCALE = 100  # a slip of a thousand leaves at least this, whatever the mix of sizes
FASTEST = 22  # knots
_SPEED = "kn, faster than a tanker sails", "Is it in km/h?"
_HOURS = "h, which is over twelve days", "Is it in minutes?"
_RATES = (
    (FLEET, "speed", FASTEST, *_SPEED),
    (FLEET, "fuel_sailing", 500, "t/day, more than any tanker burns", "Is it in kilograms, or money?"),
    (DEMAND, "load_hours", 288, *_HOURS),
    (DEMAND, "discharge_hours", 288, *_HOURS),
    (DEMAND, "buffer", 288, *_HOURS),
)


def doubt_volumes(inspector: Inspector, case: Case) -> Iterator[Doubt]:
    if not (case.ships and case.cargoes):
        return
    capacities, volumes = [ship.capacity for ship in case.ships], [cargo.volume for cargo in case.cargoes]
    usual = median(volumes)
    vast = [i for i, size in enumerate(capacities) if size > LARGEST_TANKER]
    tiny = [i for i, size in enumerate(capacities) if size <= min(SMALLEST_TANKER, usual / OUT_OF_SCALE)]
    # A ship that is itself in doubt is no measure for the cargoes.
    sound = [size for i, size in enumerate(capacities) if i not in vast and i not in tiny]
    for rows, finding, unit in (
        (vast, "more than any tanker", "bbl" if max(capacities) < 7 * LARGEST_TANKER else "litres"),
        (tiny, f"and the usual cargo is {usual:,.10g} m³", "thousand m³"),
    ):
        if rows:
            finding = f"{case.ships[rows[0]].name} holds {capacities[rows[0]]:,.10g} m³, {finding}"
            advice = _unit_advice("Capacity", unit, len(rows) == len(capacities))
            stranded = list(case.cargo) if len(rows) == len(capacities) and rows is tiny else []
            yield doubt(inspector, FLEET, rows, "capacity", finding, advice, stranded)
    if not sound:
        return
    least, most = min(sound), max(sound)
    small = [i for i, size in enumerate(volumes) if size * OUT_OF_SCALE < least and least > SMALLEST_TANKER]
    # One cargo a little too large is only that, and is told as a cargo that no ship can carry.
    large = [i for i, size in enumerate(volumes) if size > most]
    if vast or max(volumes) <= 2 * most:
        large = []
    for rows, finding, unit in (
        (small, f"the smallest ship holds {least:,.10g}", "thousand m³"),
        (large, f"the largest ship holds {most:,.10g}", "litres" if max(volumes) > 20 * most else "bbl"),
    ):
        if rows:
            finding = f"{case.cargoes[rows[0]].name} is {volumes[rows[0]]:,.10g} m³, and {finding} m³"
            advice = _unit_advice("Volume", unit, len(rows) > max(1, len(volumes) / 2))
            stranded = [case.cargoes[i].name for i in large if rows is large]
            yield doubt(inspector, DEMAND, rows, "volume", finding, advice, stranded)


def _unit_advice(heading: str, unit: str, whole_column: bool) -> str:
    return f"Is it in {unit}?" + (f' If so, head the column "{heading} ({unit})"' if whole_column else "")


def doubt_rates(inspector: Inspector, case: Case) -> Iterator[Doubt]:
    for sheet, key, limit, finding, advice in _RATES:
        records = case.ships if sheet is FLEET else case.cargoes
        rows = [index for index, record in enumerate(records) if (getattr(record, key) or 0) > limit]
        if rows:
            first = records[rows[0]]
            finding = f"{sheet.column(key).name} of {first.name} is {getattr(first, key):,.10g} {finding}"
            yield doubt(inspector, sheet, rows, key, finding, advice)
    if case.settings.speed > FASTEST:
        placement = inspector.tables.placements.get(SETTINGS.name)
        cell = placement.cell("speed", "value") if placement else ""
        message = f"Speed is {case.settings.speed:g} {'. '.join(_SPEED)}"
        yield Doubt(message, SETTINGS.name, cell, "speed", "value", inspector.title(SETTINGS), True)
