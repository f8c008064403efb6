"""Blank handling hours and discharge windows, worked out from pump rates and settings.

A derived value is never stored in a cell, so it always follows its source.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta

from pdp_desktop.spreadsheet import Names
from pdp_desktop.tables.case_tables import Tables, Value
from pdp_desktop.tables.layout import DEFAULTS, DEMAND, LATEST_END, SITES, Column

DERIVABLE = tuple(column for column in DEMAND.columns if column.derivable)
_SITE_OF = {"load_hours": "platform", "discharge_hours": "terminal"}


@dataclass(frozen=True)
class Derived:
    value: float | datetime | None  # None while a cell that it comes from is faulty
    working: str = ""  # as in: 55,000 m³ at 5,000 m³/h (Load rate in Settings)
    unrated: bool = False  # hours with no pump rate in them


@dataclass(frozen=True)
class _Source:
    value: float | None  # None if it is faulty
    name: str


class Deriver:
    def __init__(self, tables: Tables) -> None:
        self._settings = tables.settings
        self._names = Names(tables.names(SITES))
        self._sites = {row.name: row.cells for row in reversed(tables.rows(SITES))}

    def blanks(self, cargo: Mapping[str, Value]) -> dict[str, Derived]:
        """By key, those of a cargo's blank cells that have a source."""
        found = ((c.key, self.cell(cargo, c.key)) for c in DERIVABLE if c.key not in cargo)
        return {key: derived for key, derived in found if derived}

    def cell(self, cargo: Mapping[str, Value], key: str) -> Derived | None:
        """What the cell would be if it were blank. None if nothing would fill it."""
        return self._hours(cargo, key) if key in _SITE_OF else self._moment(cargo, key)

    def _hours(self, cargo: Mapping[str, Value], key: str) -> Derived | None:
        site, action = cargo.get(_SITE_OF[key]), key.removesuffix("_hours")
        rate = self._at(site, "pump_rate") or self._setting(f"{action}_rate")
        fixed = self._at(site, "fixed_hours") or self._setting(f"{action}_fixed_hours")
        if not (rate or fixed):
            return None
        hours, terms = 0.0, []
        if rate:
            volume = cargo.get("volume")
            if not (rate.value and isinstance(volume, float) and volume > 0):
                return Derived(None)
            hours += volume / rate.value
            terms.append(f"{volume:,.0f} m³ at {rate.value:,.6g} m³/h ({rate.name})")
        if fixed:
            if fixed.value is None:
                return Derived(None)
            hours += fixed.value
            terms.append(f"{fixed.value:g} h ({fixed.name})")
        return Derived(hours, ", plus ".join(terms), unrated=rate is None)

    def _moment(self, cargo: Mapping[str, Value], key: str) -> Derived | None:
        opening = key == "discharge_from"
        start = DEMAND.column("load_from" if opening else "load_until")
        days, after = (
            self._setting("discharge_opens" if opening else "discharge_closes"),
            cargo.get(start.key),
        )
        if days is None and not (opening and self._setting("discharge_closes")):
            return None
        if not isinstance(after, datetime) or (days and days.value is None):
            return Derived(None)
        if days is None:
            return Derived(after, f"{start.name}, since {DEFAULTS.column('discharge_opens').name} is blank")
        delay = timedelta(seconds=round((days.value or 0) * 86_400) if after < LATEST_END else 0)
        working = f"{days.value:g} day{'s' * (days.value != 1)} after {start.name} ({days.name})"
        return Derived(after + delay, working)

    def _at(self, site: Value, key: str) -> _Source | None:
        name = self._names.find(site) if isinstance(site, str) else None
        return _source(SITES.column(key), self._sites[name].get(key), f"of {name}") if name else None

    def _setting(self, key: str) -> _Source | None:
        return _source(DEFAULTS.column(key), self._settings.get(key), "in Settings")


def _source(column: Column, value: Value, where: str) -> _Source | None:
    if value is None:
        return None
    sound = value if isinstance(value, float) and 0 <= value <= column.maximum else None
    return _Source(sound, f"{column.name} {where}")


def derives_any(tables: Tables) -> bool:
    deriver = Deriver(tables)
    return any(deriver.blanks(row.cells) for row in tables.rows(DEMAND))


def has_blanks(tables: Tables) -> bool:
    """Whether any cargo lacks a cell that could be worked out."""
    return any(column.key not in row.cells for row in tables.rows(DEMAND) for column in DERIVABLE)


def way_to_fill(key: str) -> str:
    if key not in _SITE_OF:
        return f"set {DEFAULTS.column('discharge_closes').heading} in Settings"
    rate = DEFAULTS.column(key.replace("hours", "rate"))
    return f"set {rate.heading} in Settings or the {_SITE_OF[key]}'s Pump rate in Sites"
