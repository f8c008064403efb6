"""Many faults with one cause, told as one line."""

import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass

from pdp_desktop.spreadsheet.addresses import letters, row_and_column
from pdp_desktop.spreadsheet.findings import Fault
from pdp_desktop.spreadsheet.names import fold

FEWEST_JOINED = 4
MOST_NAMED = 12  # names, or runs of cells, in a line
# What differs between two faults of one cause: the cell's text, its figures, and the row's name or pair.
_PARTICULARS = re.compile(r'"[^"]*"|-?\d[\d,.]*|^[^:;"]+(: | has no )| \([^()]*, [^()]*\)$')


@dataclass(frozen=True)
class Cause:
    text: str  # starts with the place of the first fault
    faults: tuple[Fault, ...]


def by_cause(faults: Iterable[Fault]) -> list[Cause]:
    """In the order of each cause's first fault. A few faults are clearer on a line each."""
    numbered: dict[Hashable, list[tuple[int, Fault]]] = {}
    for number, fault in enumerate(faults):
        numbered.setdefault(_key(fault), []).append((number, fault))
    causes = []
    for entries in numbered.values():
        alike = tuple(fault for _, fault in entries)
        if len(set(map(str, alike))) == 1:
            causes.append((entries[0][0], Cause(str(alike[0]), alike)))
        elif len(alike) < FEWEST_JOINED:
            causes += [(number, Cause(str(fault), (fault,))) for number, fault in entries]
        else:
            text = _unknown_names(alike) if alike[0].unknown else _likewise(alike)
            causes.append((entries[0][0], Cause(text, alike)))
    return [cause for _, cause in sorted(causes, key=lambda pair: pair[0])]


def fault_lines(faults: Iterable[Fault]) -> list[str]:
    return [cause.text for cause in by_cause(faults)]


def _key(fault: Fault) -> Hashable:
    if fault.unknown:
        return fault.unknown.sheet
    if fault.row is None:  # a fault of shape, such as a missing heading, is its own cause
        return fault.sheet, fault.title, fault.message
    column = fault.column if isinstance(fault.row, int) else None  # a matrix is all one column
    return fault.sheet, fault.title, column, _PARTICULARS.sub("", fault.message)


def _likewise(faults: Sequence[Fault]) -> str:
    first, *others = faults
    runs = _runs([fault.cell for fault in others if fault.cell])
    whole = len(runs) <= MOST_NAMED and all(fault.cell for fault in others)
    where = f": {', '.join(runs[:MOST_NAMED])}{'' if whole else ' and others'}" if runs else ""
    return f"{str(first).rstrip('.')} (likewise {len(others):,} more cells{where})"


def _unknown_names(faults: Sequence[Fault]) -> str:
    by_name: dict[str, list[Fault]] = {}
    for fault in faults:
        by_name.setdefault(fold(fault.unknown.name if fault.unknown else ""), []).append(fault)
    named = []
    for first, *others in list(by_name.values())[:MOST_NAMED]:
        assert first.unknown
        more = f" and {len(others):,} more" if others else ""
        named.append(f'"{first.unknown.name}" ({first.place}{more}{first.unknown.hint})')
    unknown = faults[0].unknown
    assert unknown
    what = f"a {unknown.noun} that is" if len(by_name) == 1 else f"{len(by_name):,} {unknown.noun}s that are"
    rest = f" and {len(by_name) - MOST_NAMED:,} more" if len(by_name) > MOST_NAMED else ""
    message = f"{len(faults):,} cells name {what} not in {unknown.sheet}: {', '.join(named)}{rest}"
    return f"{faults[0].place}: {' '.join(message.splitlines())}"


def _runs(cells: Iterable[str]) -> list[str]:
    """C3, C4 and C5 are C3:C5."""
    runs: list[list[int]] = []
    for column, row in sorted({row_and_column(cell)[::-1] for cell in cells}):
        if runs and runs[-1][0] == column and runs[-1][2] == row - 1:
            runs[-1][2] = row
        else:
            runs.append([column, row, row])
    return [
        f"{letters(column)}{top}" + (f":{letters(column)}{bottom}" if bottom > top else "")
        for column, top, bottom in runs
    ]
