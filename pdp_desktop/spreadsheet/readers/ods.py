"""OpenDocument sheets as grids, from .ods or its flat form, .fods."""

import re
from collections.abc import Iterator
from datetime import datetime
from functools import partial
from xml.etree.ElementTree import Element

from pdp_desktop.spreadsheet.addresses import LAST_COLUMN
from pdp_desktop.spreadsheet.faults import WorkbookError
from pdp_desktop.spreadsheet.grid import (
    EPOCH_1900,
    IS_ERROR,
    NO_STORED_VALUE,
    Cell,
    Grid,
    Shown,
    shown_in,
)
from pdp_desktop.spreadsheet.readers.book import Book, check_length
from pdp_desktop.spreadsheet.readers.markup import local, local_attributes
from pdp_desktop.spreadsheet.readers.package import Parts, parse_xml
from pdp_desktop.spreadsheet.serials import to_serial

_MOST_REPEATS = 1_000
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_SPACES = {"tab": "\t", "line-break": "\n"}


def read_ods(parts: Parts) -> Book:
    manifest = "META-INF/manifest.xml"
    if parts.has(manifest) and b"encryption-data" in parts.whole(manifest):
        raise WorkbookError(f"{parts.name} is password-protected; remove the password and save it again")
    styles = [parts.xml("styles.xml")] if parts.has("styles.xml") else []
    return _book(parts.name, parts.xml("content.xml"), *styles)


def read_flat_ods(text: str, name: str) -> Book:
    return _book(name, parse_xml(text))


def _book(name: str, content: Element, *others: Element) -> Book:
    if (body := content.find("{*}body/{*}spreadsheet")) is None:
        raise WorkbookError(f"{name} is not a spreadsheet")
    styles = [style for root in (*others, content) for style in root.iterfind("*/{*}style")]
    struck = _styles_with(styles, "text-line-through-style", "none")
    hidden = _styles_with(styles, "display", "true")
    book = Book(name)
    for facts in map(local_attributes, body.iterfind("{*}named-expressions/{*}named-expression")):
        if constant := re.fullmatch(r'(?:\w+:)?=?([\d.]+|"[^"]*")', facts.get("expression", "")):
            book.defined[facts["name"]] = constant[1]
    for table in body.iterfind("{*}table"):
        facts = local_attributes(table)
        title = facts.get("name", "Sheet")
        book.add(title, partial(_grid, table, title, struck), facts.get("style-name") in hidden)
    return book


def _styles_with(styles: list[Element], setting: str, usual: str) -> set[str]:
    """The names of those that set it otherwise, or inherit that."""
    own, parents = {}, {}
    for style in styles:
        facts = local_attributes(style)
        parents[name := facts.get("name", "")] = facts.get("parent-style-name", "")
        for value in filter(None, (local_attributes(part).get(setting) for part in style)):
            own[name] = value != usual
    found = {name for name, unusual in own.items() if unusual}
    while heirs := {name for name in parents.keys() - own.keys() - found if parents[name] in found}:
        found |= heirs
    return found


def _members(node: Element, kind: str) -> Iterator[Element]:
    """A table's rows or columns, however they are grouped."""
    for child in node:
        if (tag := local(child.tag)) == f"table-{kind}":
            yield child
        elif tag in (f"table-header-{kind}s", f"table-{kind}-group", f"table-{kind}s"):
            yield from _members(child, kind)


def _grid(table: Element, title: str, struck: set[str]) -> Grid:
    column_styles: list[str] = []
    for facts in map(local_attributes, _members(table, "column")):
        repeats = min(int(facts.get("number-columns-repeated", 1)), LAST_COLUMN - len(column_styles))
        column_styles += [facts.get("default-cell-style-name", "")] * repeats
    grid, row = Grid(title), 1
    for line in _members(table, "row"):
        facts = local_attributes(line)
        repeats = int(facts.get("number-rows-repeated", 1))
        if cells := list(_filled(line, column_styles, struck)):
            check_length(grid, repeats)
            for again in range(row, row + repeats):
                for column, cell, its in cells:
                    _put(grid, again, column, cell, its)
                if facts.get("visibility", "visible") != "visible":
                    grid.hidden_rows.add(again)
        row += repeats
    return grid


def _filled(
    line: Element, column_styles: list[str], struck: set[str]
) -> Iterator[tuple[int, Cell, dict[str, str]]]:
    first, row_style = 1, local_attributes(line).get("default-cell-style-name")
    for node in line:
        facts = local_attributes(node)
        repeats = int(facts.get("number-columns-repeated", 1))
        text = "\n".join(map(_text, node.iterfind("{*}p")))
        if local(node.tag) == "table-cell" and (cell := _cell(facts, text, node.get(_CALC_TYPE) == "error")):
            runs = {local_attributes(run).get("style-name") for run in node.iterfind("{*}p/{*}span")}
            for column in range(first, first + min(repeats, _MOST_REPEATS)):
                style = facts.get("style-name") or row_style or "".join(column_styles[column - 1 : column])
                crossed = not struck.isdisjoint({style, *runs})
                yield column, cell._replace(shown=cell.shown._replace(struck=crossed)), facts
        first += repeats


def _put(grid: Grid, row: int, column: int, cell: Cell, facts: dict[str, str]) -> None:
    grid.put(row, column, cell)
    if "formula" in facts:
        grid.formulas[row, column] = facts["formula"]
    down, across = (int(facts.get(f"number-{way}-spanned", 1)) - 1 for way in ("rows", "columns"))
    if down or across:
        grid.merges.append((row, column, row + down, column + across))


def _text(node: Element) -> str:
    if (tag := local(node.tag)) == "s":
        return " " * min(int(local_attributes(node).get("c", 1)), _MOST_REPEATS)
    return _SPACES.get(tag) or (node.text or "") + "".join(_text(part) + (part.tail or "") for part in node)


def _cell(facts: dict[str, str], text: str, failed: bool) -> Cell | None:
    kind = facts.get("value-type")
    if failed:
        return Cell(text or "#N/A", flaw=IS_ERROR)
    if kind in ("float", "currency", "percentage"):
        return Cell(float(facts["value"]), shown_in(text)._replace(percent=kind == "percentage"))
    if kind == "date":
        stored = facts["date-value"]
        moment = datetime.fromisoformat(stored).replace(tzinfo=None)
        return Cell(to_serial(moment, EPOCH_1900), Shown(date=True, time=":" in (text or stored)))
    if kind == "time":
        lengths = {"D": 86_400, "H": 3600, "M": 60, "S": 1}
        seconds = sum(
            float(n) * lengths[unit] for n, unit in re.findall(r"([\d.]+)([DHMS])", facts["time-value"])
        )
        return Cell(seconds / 86_400 * (-1 if facts["time-value"][0] == "-" else 1), Shown(time=True))
    if kind == "boolean":
        return Cell(facts["boolean-value"] == "true")
    if "formula" in facts and not text and kind is None and '""' not in facts["formula"]:
        return Cell(facts["formula"], flaw=NO_STORED_VALUE)
    text = text or facts.get("string-value", "")
    return Cell(text) if text or "formula" in facts else None
