"""What a column of a planner's list can be read as, and which headings say so."""

import re
from dataclasses import dataclass

from pdp_desktop.spreadsheet import squash
from pdp_desktop.tables import NUMBER_KINDS, TIME_KINDS, match_heading, split_unit, units
from pdp_desktop.tables.layout import DEMAND, FLEET, SITES, Column, Kind, Sheet, Unit
from pdp_desktop.workbook.reading.lists.contents import Contents, Holds
from pdp_desktop.workbook.reading.lists.trade_words import Wording, tonnes_in

# A meaning is a column's key, perhaps with a unit as in "volume (bbl)", or one of these.
WINDOWS = {
    "load_window": ("load_from", "load_until"),
    "discharge_window": ("discharge_from", "discharge_until"),
}
POSITION, CLOCK = "position", "clock"
PAIRS = WINDOWS | {POSITION: ("latitude", "longitude")}
_NAMES = {"load_window": "Load window", "discharge_window": "Discharge window"}
_NAMES |= {POSITION: "Position", CLOCK: "Time of day"}
VOLUME_UNITS = ("m3", "bbl", "t", "thousand m3", "thousand bbl", "thousand t")
# The columns that a list is expected to have, in the order in which they are offered.
USUAL = {
    FLEET: ("name", "capacity", "fuel_sailing", "fuel_idle", "dp", "start_site", "available_from"),
    DEMAND: (
        "name", "platform", "terminal", "volume", "load_from", "load_until", "load_hours",
        "discharge_from", "discharge_until", "discharge_hours",
    ),
    SITES: ("name", "kind", "latitude", "longitude"),
}  # fmt: skip


def key_of(meaning: str) -> str:
    return split_unit(meaning)[0]


def keys_of(meaning: str | None) -> tuple[str, ...]:
    """The columns that it fills."""
    return () if not meaning or meaning == CLOCK else PAIRS.get(meaning, (key_of(meaning),))


def meanings_of(sheet: Sheet) -> list[str]:
    found = []
    for column in sheet.columns:
        found.append(column.key)
        if column.unit is Unit.VOLUME:
            found += [f"{column.key} ({unit})" for unit in VOLUME_UNITS]
        found += [pair for pair, keys in PAIRS.items() if keys[1] == column.key]
    return found if sheet is SITES else [*found, CLOCK]


def meaning_name(sheet: Sheet, meaning: str) -> str:
    key, unit = split_unit(meaning)
    name = _NAMES.get(key) or sheet.column(key).name
    return f"{name} ({unit})" if unit else name


def meaning_named(sheet: Sheet, name: str) -> str | None:
    """The other way round, in either language."""
    for meaning in meanings_of(sheet):
        if squash(name) in (squash(meaning_name(sheet, meaning)), squash(meaning)):
            return meaning
    if sheet is DEMAND and squash(name) == "laycan":
        return "load_window"
    if not (heading := match_heading(sheet.columns, name)):
        return None
    return heading.column.key + (f" ({heading.unit})" if heading.unit else "")


def is_meaning(sheet: Sheet, meaning: str) -> bool:
    return key_of(meaning) in meanings_of(sheet)


def can_hold(sheet: Sheet, meaning: str, found: Contents, unit: str = "") -> bool:
    """Whether such cells, under a heading with that unit, could be it."""
    holds = found.holds
    if meaning == CLOCK:
        return holds is Holds.CLOCKS
    if meaning in PAIRS:
        return holds is (Holds.SPANS if meaning in WINDOWS else Holds.POSITIONS)
    column = sheet.column(key_of(meaning))
    if unit and column.kind not in TIME_KINDS and not _measures(unit, column):
        return False
    if holds is Holds.NOTHING:
        return True
    if column.kind in TIME_KINDS:
        return holds is Holds.DATES
    if column.kind is Kind.FLAG:
        return holds is Holds.FLAGS or (holds is Holds.NUMBERS and (found.usual or 0) <= 3)
    if column.kind in NUMBER_KINDS:
        return holds is Holds.NUMBERS or (holds is Holds.CLOCKS and column.unit is Unit.HOURS)
    return holds is Holds.WORDS or (holds is Holds.NUMBERS and column.kind is Kind.NAME)


def _measures(unit: str, column: Column) -> bool:
    """Be it a unit that is not converted, and so is asked about or refused."""
    if column.unit is Unit.NONE or units.factor(column, unit):
        return column.unit is not Unit.NONE
    if column.unit is Unit.VOLUME:
        return bool(tonnes_in(unit) or re.search(r"bb|m3|^[km]b$|gal|ft", unit)) and "/" not in unit
    rate = "/" in unit and not re.search(units.CURRENCY, unit)
    return column.unit is Unit.FUEL and bool(rate or tonnes_in(unit))


@dataclass(frozen=True)
class Rule:
    """A heading has one idea of each group in `needs`, and no others but those in `may`."""

    meanings: tuple[str, ...]
    needs: tuple[frozenset[str], ...]
    may: frozenset[str]
    sure: bool

    def touches(self, said: Wording) -> bool:
        return all(group & said.ideas for group in self.needs)

    def covers(self, said: Wording) -> bool:
        return self.touches(said) and said.ideas <= self.may.union(*self.needs)


def _rule(meanings: str, needs: str, may: str = "") -> Rule:
    """Meanings that end in a question mark are to be asked about, even if only one of them is left."""
    groups = tuple(frozenset(group.split("|")) for group in needs.split())
    return Rule(tuple(meanings.rstrip("?").split()), groups, frozenset(may.split()), "?" not in meanings)


def _handling(end: str, place: str, verb: str, may: str) -> list[Rule]:
    when = f"date time window cargo operation arrival place origin {may}"
    return [
        _rule(place, verb, "place origin terminal name cargo from to"),
        _rule(f"{end}_window", verb, f"{when} start end"),
        _rule(f"{end}_from", f"{verb} start|from|open", when),
        _rule(f"{end}_until", f"{verb} end|to", when),
        _rule(f"{end}_from {end}_until {end}_window?", verb, when),
        _rule(f"{end}_hours", f"{verb} time|duration|hours", "operation place terminal cargo to"),
    ]


_DATES = "load_from load_until discharge_from discharge_until"
_WHEN = "date time window"
_FUEL = "daily service ship date"
# The first rule that covers a heading, and that its cells allow, decides.
RULES = {
    FLEET: [
        _rule("name", "ship", "name"),
        _rule("name", "name"),
        _rule("capacity", "capacity|deadweight", "cargo lifting load tank ship quantity cubic weight"),
        _rule("capacity", "quantity|volume tank|cargo|lifting|load", "weight"),
        _rule("capacity", "volume"),
        _rule("capacity?", "quantity|volume|tank|cargo", "weight"),
        _rule("fuel_sailing", "fuel|burning sea", _FUEL),
        _rule("fuel_idle", "fuel|burning idle|place", _FUEL),
        _rule("fuel_sailing fuel_idle?", "fuel|burning", f"{_FUEL} operation load discharge"),
        _rule("speed", "speed|knots", "service sea ship"),
        _rule("fuel_sailing speed?", "sea", _FUEL),
        _rule("fuel_idle?", "idle", f"{_FUEL} place"),
        _rule("dp", "dp", "class ship type place"),
        _rule("start_site", "open|available|current|start", "place terminal name ship next"),
        _rule("start_site", "origin", "load place terminal"),
        _rule("end_site", "redelivery", "place terminal"),
        _rule("available_until", "open|available end|to", _WHEN),
        _rule("available_until", "redelivery", f"{_WHEN} end"),
        _rule("available_from", "open|available", f"{_WHEN} start from current next ship"),
        _rule("available_from", "start date", "time"),
        _rule("start_latitude", "latitude", "open current start place"),
        _rule("start_longitude", "longitude", "open current start place"),
        _rule("start_site end_site fuel_idle?", "place|terminal|from|to", "end discharge name next"),
        _rule("available_from available_until?", "date|time|from|to|start|end|arrival|current"),
    ],
    DEMAND: [
        _rule("volume", "quantity|volume", "cargo lifting load tank service weight"),
        _rule("name", "cargo|lifting", "name"),
        _rule("name", "name"),
        *_handling("load", "platform", "load|lifting|laycan|laydays", "laycan")[:-2],
        _rule("load_from", "laydays", f"{_WHEN} load"),
        *_handling("load", "platform", "load|lifting|laycan", "laydays")[-2:],
        *_handling("discharge", "terminal", "discharge", "laycan laydays"),
        _rule("terminal", "terminal", "name"),
        _rule("spot_cost?", "spot", "cost service"),
        _rule("platform terminal?", "place|from|to|start|end", "name terminal"),
        _rule("load_from discharge_from?", "from|start|open|available", f"{_WHEN} arrival cargo"),
        _rule("load_until discharge_until?", "to|end", f"{_WHEN} arrival"),
        _rule(f"{_DATES} load_window discharge_window?", "date|window|time|arrival"),
        _rule("load_hours discharge_hours?", "time|duration|hours", "operation place"),
    ],
    SITES: [
        _rule("kind", "type", "place terminal"),
        _rule("name", "place|name|terminal", "load origin"),
        _rule("latitude", "latitude", "place"),
        _rule("longitude", "longitude", "place"),
        _rule("dp", "dp", "class load place"),
        _rule("berths", "berths", "name quantity"),
        _rule("berthing_cost", "cost berthing|place|terminal"),
    ],
}
