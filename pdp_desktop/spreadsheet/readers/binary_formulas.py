"""What .xls and .xlsb share: formulas are stored as tokens, and always with some value."""

import struct
from collections.abc import Mapping

from pdp_desktop.spreadsheet.addresses import At
from pdp_desktop.spreadsheet.grid import NEVER_WORKED_OUT, NO_STORED_VALUE, Cell, Grid

_EMPTY_TEXT = b"\x17\x00\x00"


def mark_formulas(grid: Grid, tokens: Mapping[At, bytes]) -> None:
    """A program that cannot calculate stores the same filler for every formula: no text, or 0."""
    grid.formulas |= dict.fromkeys(tokens, "")
    cells = {at: cell for at in tokens if (cell := grid.get(*at))}
    if not cells:
        if not any(_EMPTY_TEXT in formula for formula in tokens.values()):
            for at in tokens:
                grid.put(*at, Cell("=…", flaw=NO_STORED_VALUE))
    elif len(cells) == len(tokens) and all(cell.value == 0 for cell in cells.values()):
        for at, cell in cells.items():
            grid.put(*at, cell._replace(doubt=NEVER_WORKED_OUT))


def number_in(tokens: bytes) -> str | None:
    """The formula's text, if it is one number."""
    form = {(b"\x1e", 3): "<H", (b"\x1f", 9): "<d"}.get((tokens[:1], len(tokens)))
    return f"{struct.unpack_from(form, tokens, 1)[0]:g}" if form else None
