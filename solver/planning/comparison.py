"""Two variants of a case side by side: their inputs, their costs, and each cargo's ship and times."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from datetime import datetime, timedelta
from enum import StrEnum
from itertools import chain, count

from solver.case import Cargo, Case, Closure, Downtime, Position, Settings, Ship, Site, Window
from solver.check import check
from solver.plan import Action, Plan, Stop
from solver.verdict import Cost, Verdict
from solver.wording import moment_text

SAME_TIME = timedelta(minutes=1)

Value = str | float | datetime | None  # None is a blank cell
_Spell = Closure | Downtime
_Row = Ship | Cargo | Site | _Spell

_COST_LABELS = {
    "fuel": "Fuel",
    "berthing": "Berthing",
    "platform_change": "Platform change",
    "spot": "Spot",
    "ship_change": "Ship change",
}
_FIELD_LABELS = {
    "capacity": "Capacity (m³)",
    "volume": "Volume (m³)",
    "speed": "Speed (kn)",
    "fuel_sailing": "Fuel sailing (t/day)",
    "fuel_idle": "Fuel idle (t/day)",
    "dp": "DP",
    "kind": "Type",
    "buffer": "Buffer (h)",
    "arriving": "Not yet berthed",
    "begins": "From",
    "ends": "Until",
    "fuel_price": "Fuel price (per t)",
    "dp_ship_limit": "DP ship arrival limit (%)",
    "conventional_ship_limit": "Conventional ship arrival limit (%)",
}


@dataclass(frozen=True)
class Scenario:
    name: str
    case: Case
    plan: Plan | None = None


@dataclass(frozen=True)
class Difference:
    table: str  # Fleet, Demand, Sites, Closures, Downtime, Settings, A, CF, DP or Distances
    row: str
    column: str  # empty where the whole row is in one scenario only
    first: Value
    second: Value


@dataclass(frozen=True)
class CostLine:
    part: str
    first: float | None  # None without a plan
    second: float | None

    @property
    def change(self) -> float | None:
        return None if self.first is None or self.second is None else self.second - self.first


@dataclass(frozen=True)
class Lifting:
    """What a plan does with a cargo. All None: it is left out."""

    ship: str | None = None
    load: datetime | None = None
    discharge: datetime | None = None


class Outcome(StrEnum):
    ADDED = "added"
    REMOVED = "removed"
    LEFT_OUT = "now left out"
    CARRIED = "now carried"
    SHIP = "other ship"
    TIME = "other time"


@dataclass(frozen=True)
class CargoChange:
    cargo: str
    outcome: Outcome
    first: Lifting  # empty too where the cargo is not in that scenario
    second: Lifting


@dataclass(frozen=True)
class Comparison:
    first: Scenario
    second: Scenario
    first_verdict: Verdict | None
    second_verdict: Verdict | None
    inputs: tuple[Difference, ...]
    costs: tuple[CostLine, ...]  # each part, then the total
    cargoes: tuple[CargoChange, ...]  # those that changed; none unless both have a plan


def compare(first: Scenario, second: Scenario) -> Comparison:
    one, other = (None if s.plan is None else check(s.case, s.plan) for s in (first, second))
    before, after = _amounts(one), _amounts(other)
    costs = tuple(CostLine(part, before[part], after[part]) for part in before)
    changes: tuple[CargoChange, ...] = ()
    if one and other:
        changes = tuple(_cargo_changes(_liftings(first.case, one), _liftings(second.case, other)))
    return Comparison(first, second, one, other, tuple(differences(first.case, second.case)), costs, changes)


def differences(first: Case, second: Case) -> Iterator[Difference]:
    """Every cell of the input that differs. A row in one case only is told once, without its cells."""
    yield from _rows("Fleet", first.ship, second.ship)
    yield from _rows("Demand", first.cargo, second.cargo)
    yield from _rows("Sites", first.site, second.site)
    yield from _rows("Closures", *_paired(first.closures, second.closures))
    yield from _rows("Downtime", *_paired(first.downtimes, second.downtimes))
    old, new = _cells(first.settings), _cells(second.settings)
    yield from (
        Difference("Settings", key, "Value", old[key], new[key]) for key in old if old[key] != new[key]
    )

    ships, sites = first.ship.keys() & second.ship.keys(), first.site.keys() & second.site.keys()
    after = _matrices(second)
    for table, one in _matrices(first).items():
        other = after[table]
        for row, column in sorted(one.keys() | other.keys()):
            shared = row in (sites if table == "Distances" else ships) and column in sites
            if shared and one.get((row, column)) != other.get((row, column)):
                yield Difference(table, row, column, one.get((row, column)), other.get((row, column)))


def _paired(first: Sequence[_Spell], second: Sequence[_Spell]) -> tuple[dict[str, _Row], dict[str, _Row]]:
    """Rows that have no name. Two of one site or ship that overlap are taken for one row, changed."""

    def owner(spell: _Spell) -> str:
        return spell.ship if isinstance(spell, Downtime) else spell.site

    def label(spell: _Spell) -> str:
        name = f"{owner(spell)}, {moment_text(spell.begins)} to {moment_text(spell.ends)}"
        names = chain([name], (f"{name} ({number})" for number in count(2)))
        return next(name for name in names if name not in old and name not in new)

    old: dict[str, _Row] = {}
    new: dict[str, _Row] = {}
    added = [spell for spell in second if spell not in first]
    for spell in (spell for spell in first if spell not in second):
        name = label(spell)
        old[name] = spell
        for other in added:
            if owner(other) == owner(spell) and other.begins <= spell.ends and spell.begins <= other.ends:
                new[name] = other
                added.remove(other)
                break
    for spell in added:
        new[label(spell)] = spell
    return old, new


def _rows(table: str, first: Mapping[str, _Row], second: Mapping[str, _Row]) -> Iterator[Difference]:
    for name in {**first, **second}:
        if name not in second:
            yield Difference(table, name, "", "present", "absent")
        elif name not in first:
            yield Difference(table, name, "", "absent", "present")
        elif first[name] != second[name]:
            old, new = _cells(first[name]), _cells(second[name])
            yield from (
                Difference(table, name, key, old[key], new[key]) for key in old if old[key] != new[key]
            )


def _cells(record: _Row | Settings) -> dict[str, Value]:
    cells: dict[str, Value] = {}
    for field in fields(record):
        value = getattr(record, field.name)
        label = _FIELD_LABELS.get(field.name, field.name.replace("_", " ").capitalize())
        if isinstance(value, Window):
            action = label.removesuffix(" window")
            cells |= {f"{action} from": value.opens, f"{action} until": value.closes}
        else:
            cells[label] = _shown(value)
    return cells


def _shown(value: Value | bool | Position | frozenset[str] | tuple[Stop, ...]) -> Value:
    match value:
        case bool():
            return "yes" if value else "no"
        case Position():
            return f"{value.latitude:.10g}, {value.longitude:.10g}"
        case frozenset():
            return ", ".join(sorted(value)) or None
        case tuple():
            return ", ".join(f"{stop.action} {stop.cargo}" for stop in value) or None
        case str():
            return str(value) or None
    return value


def _matrices(case: Case) -> dict[str, Mapping[tuple[str, str], Value]]:
    return {
        "A": dict.fromkeys(case.forbidden, 1),
        "CF": {pair: limit for pair, limit in case.draft_limits.items() if limit > 0},
        "DP": {pair: "no" if limit is None else limit for pair, limit in case.dp_limits.items()},
        "Distances": {
            (origin, destination): "no" if miles == math.inf else miles
            for (origin, destination), miles in case.distances.items()
            if isinstance(origin, str) and isinstance(destination, str)
        },
    }


def _amounts(verdict: Verdict | None) -> Mapping[str, float | None]:
    cost = verdict.cost if verdict else Cost()
    amounts = {_COST_LABELS[part]: amount for part, amount in cost.parts().items()} | {"Total": cost.total}
    return amounts if verdict else dict.fromkeys(amounts)


def _liftings(case: Case, verdict: Verdict) -> dict[str, Lifting]:
    liftings = dict.fromkeys(case.cargo, Lifting())
    for voyage in verdict.voyages:
        starts = {call.stop: call.start for call in voyage.calls}
        for stop in starts:
            load, discharge = (starts.get(Stop(stop.cargo, action)) for action in Action)
            liftings[stop.cargo] = Lifting(voyage.ship, load, discharge)
    return liftings


def _cargo_changes(first: Mapping[str, Lifting], second: Mapping[str, Lifting]) -> Iterator[CargoChange]:
    for cargo in {**first, **second}:
        if outcome := _outcome(first.get(cargo), second.get(cargo)):
            yield CargoChange(cargo, outcome, first.get(cargo, Lifting()), second.get(cargo, Lifting()))


def _outcome(old: Lifting | None, new: Lifting | None) -> Outcome | None:
    if old is None:
        return Outcome.ADDED
    if new is None:
        return Outcome.REMOVED
    if old.ship != new.ship:
        return Outcome.LEFT_OUT if new.ship is None else Outcome.CARRIED if old.ship is None else Outcome.SHIP
    # A cargo that has gone on board since has no loading left to compare.
    times = ((old.load, new.load), (old.discharge, new.discharge))
    return Outcome.TIME if any(a and b and abs(a - b) >= SAME_TIME for a, b in times) else None
