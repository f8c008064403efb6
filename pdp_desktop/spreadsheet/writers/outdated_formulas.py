"""Which formulas' stored values an edit puts out of date. In doubt, a formula depends on the edit."""

import html
import re
from collections.abc import Collection, Iterator, Mapping

from pdp_desktop.spreadsheet.addresses import LAST_COLUMN, At, address, corners
from pdp_desktop.spreadsheet.readers import attribute
from pdp_desktop.spreadsheet.writers import references
from pdp_desktop.spreadsheet.writers.sheet_xml import Area, SheetXml, places, within

_THIS_ROW = re.compile(r"\[\[#This Row\],[^\]]*\](?::\[[^\]]*\])?\]", re.IGNORECASE)
_UNTRACEABLE = re.compile(r"\b(INDIRECT|OFFSET|ROW|ANCHORARRAY)\(|\w\[", re.IGNORECASE)
Reference = tuple[str, Area]  # the sheet's title is in lower case


def outdated(
    sheets: Mapping[str, SheetXml],
    edited: Mapping[str, Collection[At]],
    extended: Mapping[str, int],
    defined: Mapping[str, str],
) -> list[tuple[str, At]]:
    """The cells, by sheet title, that use an edited cell, directly or through other formulas.

    `extended` holds the last row of each sheet that gains rows below it.
    """
    changed: dict[str, set[At]] = {title.casefold(): set() for title in sheets}
    for title, cells in edited.items():
        changed.setdefault(title.casefold(), set()).update(cells)
    grown = {title.casefold(): row for title, row in extended.items()}
    names = {name.casefold(): formula for name, formula in defined.items()}

    def touched(sheet: str, area: Area) -> bool:
        if area[:2] == area[2:]:
            return area[:2] in changed.get(sheet, ())
        grows = sheet in grown and area[0] <= grown[sheet] <= area[2] and area[0] < area[2]
        return grows or any(within(area, at) for at in changed.get(sheet, ()))

    waiting: list[tuple[str, Area, list[Reference | None]]] = []
    for title, sheet in sheets.items():
        for row, column, match in sheet.formulas():
            block = corners(attribute(match[1], "ref") or address(row, column))
            waiting.append((title, block, list(_uses(html.unescape(match[2] or ""), title, row, names))))
    found: list[tuple[str, At]] = []
    while True:
        rest, known = [], dict[Reference, bool]()
        for title, block, uses in waiting:
            for use in uses:
                if use and use not in known:
                    known[use] = touched(*use)
            if any(use is None or known[use] for use in uses):
                found += [(title, at) for at in places(block) if at not in changed[title.casefold()]]
                changed[title.casefold()].update(places(block))
            else:
                rest.append((title, block, uses))
        if len(rest) == len(waiting):
            return found
        waiting = rest


def _uses(formula: str, home: str, row: int, names: Mapping[str, str]) -> Iterator[Reference | None]:
    """None stands for cells that cannot be told from the formula's text."""
    formula, in_table = _THIS_ROW.subn("", formula)
    if in_table:
        yield home.casefold(), (row, 1, row, LAST_COLUMN)
    if _UNTRACEABLE.search(formula):
        yield None
    yield from references.areas(formula, home)
    for name in names.keys() & set(re.findall(r"[\w.]+", formula.casefold())):
        yield from _uses(names[name], home, row, {key: text for key, text in names.items() if key != name})
