"""Two variants of a case side by side: their inputs, their costs, and each cargo's ship and times."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from datetime import datetime, timedelta
from enum import StrEnum
from itertools import chain, count

from solver.case import Cargo, Case, Closure, Downtime, Position, Settings, Ship, Site, Window
from solver.check import check
from solver.plan import Action, Plan, Stop
from solver.planning.replanning.rolling import RollError, roll
from solver.planning.replanning.spending import deliveries, spent
from solver.record import Entry, Happening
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
_SET_BY_ROLLING = {
    "Fleet": (
        "Start", "Available from", "Frozen stops", "Frozen until", "Just loaded",
        "Not yet berthed", "Alongside",
    ),
    "Demand": ("On board of", "Agreed ship"),
}  # fmt: skip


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
    since: datetime | None = None  # the roll from which both are counted
    spent: float = 0.0  # by each, before then
    not_rolled: tuple[str, ...] = ()  # the earlier scenario, if it could not be brought up to the other

    @property
    def currency(self) -> str:
        """Blank where the two name different ones."""
        named = {scenario.case.settings.currency for scenario in (self.first, self.second)} - {""}
        return named.pop() if len(named) == 1 else ""


def compare(first: Scenario, second: Scenario) -> Comparison:
    """Like with like: one that was rolled less far first follows its own plan to the other's time."""
    pair = _caught_up(first, second), _caught_up(second, first)
    one, other = (None if s.plan is None else check(s.case, s.plan) for s in pair)
    shared, apart = _shared_past(*(s.case.record for s in pair))
    extra = [spent(entries).total for entries in apart]
    before, after = _amounts(one, extra[0], any(extra)), _amounts(other, extra[1], any(extra))
    changes: tuple[CargoChange, ...] = ()
    if one and other:
        liftings = _liftings(pair[0].case, one, apart[0]), _liftings(pair[1].case, other, apart[1])
        changes = tuple(_cargo_changes(*liftings))
    behind = tuple(s.name for s, ahead in (pair, pair[::-1]) if _rolls_ahead(s.case, ahead.case))
    return Comparison(
        *pair,
        one,
        other,
        tuple(_news(pair[0].case, pair[1].case, apart, bool(behind))),
        tuple(CostLine(part, before[part], after[part]) for part in before),
        changes,
        since=max((entry.when for entry in shared), default=None),
        spent=spent(shared).total,
        not_rolled=behind,
    )


def _rolls_ahead(case: Case, other: Case) -> list[Entry]:
    now = max((entry.when for entry in case.record if entry.what is Happening.ROLL), default=datetime.min)
    return [e for e in other.record if e.what is Happening.ROLL and e.when - now > timedelta(seconds=1)]


def _caught_up(scenario: Scenario, other: Scenario) -> Scenario:
    case, plan = scenario.case, scenario.plan
    if plan is None:
        return scenario
    try:
        for mark in _rolls_ahead(case, other.case):
            case, plan = roll(case, plan, mark.when, freeze_hours=mark.hours, keep_ships=mark.keep_ships)
    except RollError:
        return scenario
    return replace(scenario, case=case, plan=plan)


def _shared_past(*records: Sequence[Entry]) -> tuple[list[Entry], list[list[Entry]]]:
    """The entries up to the last roll by which both had done the same, and those of each since."""
    done = [
        [entry for entry in record if entry.cost or entry.volume or entry.what is Happening.ROLL]
        for record in records
    ]
    length = 0
    for index, (one, other) in enumerate(zip(*done, strict=False), 1):
        # Not by name, since a ship or a cargo may have been renamed.
        alike = one.what is other.what and abs(one.when - other.when) < SAME_TIME
        if not (alike and math.isclose(one.cost, other.cost, abs_tol=0.005)):
            break
        length = index if one.what is Happening.ROLL else length
    return done[0][:length], [entries[length:] for entries in done]


def _news(first: Case, second: Case, apart: Sequence[Sequence[Entry]], behind: bool) -> Iterator[Difference]:
    """The differences that time alone did not make."""
    gone = [{entry.cargo for entry in deliveries(entries)} for entries in apart]
    handled = {entry.cargo for entries in apart for entry in entries if entry.volume}
    for found in differences(first, second):
        if found.table == "Demand" and not found.column and found.row in gone[found.second == "absent"]:
            continue
        by_rolling = behind or (found.table == "Demand" and found.row in handled)
        if not (by_rolling and found.column in _SET_BY_ROLLING.get(found.table, ())):
            yield found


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
                Difference(table, name, key, old[key], new[key]) for key in old if _differ(old[key], new[key])
            )


def _differ(old: Value, new: Value) -> bool:
    """A workbook does not keep the last digits of a time."""
    if isinstance(old, datetime) and isinstance(new, datetime):
        return abs(old - new) >= timedelta(seconds=1)
    return old != new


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


def _amounts(verdict: Verdict | None, spent_since: float, shown: bool) -> Mapping[str, float | None]:
    cost = verdict.cost if verdict else Cost()
    amounts = {_COST_LABELS[part]: amount for part, amount in cost.parts().items()}
    amounts |= {"Already spent": spent_since} if shown else {}
    amounts["Total"] = cost.total + spent_since
    return amounts if verdict else dict.fromkeys(amounts)


def _liftings(case: Case, verdict: Verdict, past: Sequence[Entry]) -> dict[str, Lifting]:
    loaded = {entry.cargo: entry.when for entry in past if entry.what is Happening.LOAD}
    liftings = {e.cargo: Lifting(e.ship, loaded.get(e.cargo), e.when) for e in deliveries(past)}
    liftings |= dict.fromkeys(case.cargo, Lifting())
    for voyage in verdict.voyages:
        starts = {call.stop: call.start for call in voyage.calls}
        for stop in starts:
            load, discharge = (starts.get(Stop(stop.cargo, action)) for action in Action)
            liftings[stop.cargo] = Lifting(voyage.ship, load or loaded.get(stop.cargo), discharge)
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
