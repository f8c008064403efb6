"""One warning for all the cells that share a cause."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from pdp_desktop.spreadsheet import Note
from pdp_desktop.tables.inspection import Inspector
from pdp_desktop.tables.layout import Sheet

NAMED = 3


@dataclass(frozen=True)
class Doubt(Note):
    explains: frozenset[str] = frozenset()  # cargoes of which it would be an echo to say that none can go


def explained(notes: Iterable[Note]) -> set[str]:
    return {cargo for note in notes if isinstance(note, Doubt) for cargo in note.explains}


def doubt(
    inspector: Inspector,
    sheet: Sheet,
    rows: Sequence[int],
    key: str,
    finding: str,
    advice: str,
    explains: Iterable[str] = (),
) -> Doubt:
    """The finding is about the first of `rows`, and the others are named after it."""
    first, *others = rows
    everyone = inspector.tables.rows(sheet)
    if len(others) > 1 and len(rows) == len(everyone):
        finding += f"; likewise every other {sheet.noun}"
    elif sheet.named:
        finding += likewise([everyone[index].name for index in others])
    else:
        finding += likewise([inspector.cell(sheet, index, key) or "a new row" for index in others])
    cell, title = inspector.cell(sheet, first, key), inspector.title(sheet)
    return Doubt(f"{finding}. {advice}", sheet.name, cell, first, key, title, True, frozenset(explains))


def likewise(names: Sequence[str]) -> str:
    more = f" and {len(names) - NAMED:,} more" if len(names) > NAMED else ""
    return f"; likewise {', '.join(names[:NAMED])}{more}" if names else ""
