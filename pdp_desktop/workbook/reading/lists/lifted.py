"""An imported demand list against the record: a cargo that has been lifted is not asked for again."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from pdp_desktop.spreadsheet import Note, fold
from pdp_desktop.tables import Row, Tables, Value
from pdp_desktop.tables.layout import DEMAND
from solver.planning import deliveries
from solver.record import Entry, Happening
from solver.wording import listed

MOST_NAMED = 12
_EXTENDED = {Happening.LATE_LOAD: "load_until", Happening.LATE_DISCHARGE: "discharge_until"}


def without_delivered(tables: Tables, arrivals: Sequence[Row]) -> tuple[tuple[Row, ...], list[Note]]:
    """The rows that are still to be carried. Each keeps what rolling and accepted delays have given it."""
    delivered: dict[str, list[Entry]] = {}
    for entry in deliveries(tables.record):
        delivered.setdefault(fold(entry.cargo), []).append(entry)
    loaded = {fold(entry.cargo): entry for entry in tables.record if entry.what is Happening.LOAD}
    present = {fold(row.name): row for row in tables.rows(DEMAND)}
    delays = [entry for entry in tables.record if entry.what in _EXTENDED]
    keeps_ships = any(entry.keep_ships for entry in tables.record)
    kept, skipped, reused, redated = [], [], [], []
    for row in arrivals:
        name = fold(row.name)
        past, now = delivered.get(name, []), present.get(name)
        # A name that is in the case again stands for that cargo, unless the dates say otherwise.
        in_the_case = now is not None and row.get("load_from") in (None, now.get("load_from"))
        if not in_the_case and any(_is_same(row, entry) for entry in past):
            skipped.append(row.name)
            continue
        if past and now is None:
            reused.append(row.name)
        if now and (ship := now.get("on_board_of")) and name in loaded:
            if _is_same(row, loaded[name]):
                row = replace(row, cells={"on_board_of": ship, **row.cells})
            else:
                redated.append(row.name)
        if now and keeps_ships and (agreed := now.get("agreed_ship")):
            row = replace(row, cells={"agreed_ship": agreed, **row.cells})
        kept.append(_with_delays(row, now, delays) if now else row)
    notes = []
    if skipped:
        notes.append(Note(f"already delivered, and so not brought back: {_some(skipped)}", DEMAND.name))
    if reused:
        message = f"taken as new, since the delivered cargo of that name had other dates: {_some(reused)}"
        notes.append(Note(message, DEMAND.name, warning=True))
    if redated:
        message = f"loaded already, but listed with other dates; rename any that is new: {_some(redated)}"
        notes.append(Note(message, DEMAND.name, warning=True))
    return tuple(kept), notes


def _is_same(row: Row, entry: Entry) -> bool:
    """It shares an end of the load window, or gives none, or closed before that stop was made."""
    opens, closes = row.get("load_from"), row.get("load_until")
    if opens is None and closes is None:
        return True
    passed = isinstance(closes, datetime) and closes <= entry.when
    return passed or _same_time(opens, entry.load_from) or _same_time(closes, entry.load_until)


def _with_delays(row: Row, now: Row, delays: Sequence[Entry]) -> Row:
    """A list that still gives the deadline that was missed has not heard of the delay."""
    for entry in delays:
        key = _EXTENDED[entry.what]
        if entry.cargo == now.name and key in now.cells and _same_time(row.get(key), entry.when):
            row = replace(row, cells={**row.cells, key: now.cells[key]})
    return row


def _same_time(given: Value, recorded: datetime | None) -> bool:
    return (
        isinstance(given, datetime) and recorded is not None and abs(given - recorded) < timedelta(minutes=1)
    )


def _some(names: Sequence[str]) -> str:
    more = len(names) - MOST_NAMED
    return listed([*names[:MOST_NAMED], f"{more:,} more"] if more > 1 else names)
