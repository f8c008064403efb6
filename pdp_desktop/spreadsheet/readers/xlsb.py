"""Excel binary workbooks as grids, by the records of [MS-XLSB].

calamine reads them too, but gives an error as a blank, 60% as 0.6, and a date alike with or without 00:00.
"""

import struct
from collections.abc import Iterator
from functools import partial

from pdp_desktop.spreadsheet.grid import EPOCH_1900, EPOCH_1904, IS_ERROR, Cell, Grid, Shown, shown_by
from pdp_desktop.spreadsheet.readers.binary_formulas import mark_formulas, number_in
from pdp_desktop.spreadsheet.readers.book import Book, TooLong, check_length
from pdp_desktop.spreadsheet.readers.package import MAX_PART, Parts
from pdp_desktop.spreadsheet.readers.xlsx import BUILT_IN_FORMATS

_ROW, _STRING, _NAME, _FONT, _FORMAT, _STYLE = 0, 19, 39, 43, 44, 47
_PROPERTIES, _SHEET, _MERGE, _CELL_STYLES = 153, 156, 176, 617
_BLANK, _PACKED, _ERROR, _FLAG, _REAL, _TEXT, _SHARED, _RICH = 1, 2, 3, 4, 5, 6, 7, 62
_FORMULAS = {8: _TEXT, 9: _REAL, 10: _FLAG, 11: _ERROR}
_SHORT = {kind + 11: kind for kind in range(_BLANK, _SHARED + 1)}  # the next cell along, with no column
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


def read_xlsb(parts: Parts) -> Book:
    book, file = Book(parts.name), _File(parts)
    links = {link.id: link for link in parts.links(parts.main)}
    for kind, data in _records(parts.whole(parts.main)):
        if kind == _PROPERTIES and data[0] & 1:
            file.epoch = EPOCH_1904
        elif kind == _SHEET:
            link_id, at = _text(data, 8)
            title, link = _text(data, at)[0], links.get(link_id)
            if link and link.kind == "worksheet":
                book.add(title, partial(file.grid, title, link.part), hidden=bool(data[0]))
        elif kind == _NAME:
            name, at = _text(data, 9)
            tokens = data[at + 4 : at + 4 + struct.unpack_from("<I", data, at)[0]]
            if tokens[:1] == b"\x17":
                book.defined[name] = '"' + tokens[3:].decode("utf-16-le", "replace") + '"'
            elif number := number_in(tokens):
                book.defined[name] = number
    return book


class _File:
    def __init__(self, parts: Parts) -> None:
        self.parts, self.epoch = parts, EPOCH_1900
        self.strings = [_text(data, 1)[0] for kind, data in self._part("sharedStrings") if kind == _STRING]
        self.formats: list[Shown] = []
        known, struck, of_cells = dict(BUILT_IN_FORMATS), [], False
        for kind, data in self._part("styles"):
            of_cells = of_cells or kind == _CELL_STYLES
            if kind == _FORMAT:
                known[struct.unpack_from("<H", data)[0]] = shown_by(_text(data, 2)[0])
            elif kind == _FONT:
                struck.append(bool(data[2] & 8))
            elif kind == _STYLE and of_cells:
                form, font = struct.unpack_from("<HH", data, 2)
                self.formats.append(known.get(form, Shown())._replace(struck=any(struck[font : font + 1])))

    def _part(self, kind: str) -> Iterator[tuple[int, bytes]]:
        part = self.parts.part_of(kind)
        return _records(self.parts.whole(part) if part else b"")

    def grid(self, title: str, part: str) -> Grid:
        if self.parts.entries[part.lower()].file_size > MAX_PART:
            raise TooLong(title)
        grid, formulas = Grid(title, epoch=self.epoch), {}
        row = column = 0
        for kind, data in _records(self.parts.read(part)):
            if kind == _ROW:
                row, column = struct.unpack_from("<I", data)[0] + 1, 0
                check_length(grid)
                if data[11] & 0x10:
                    grid.hidden_rows.add(row)
            elif kind == _MERGE:
                top, bottom, left, right = (n + 1 for n in struct.unpack_from("<4I", data))
                grid.merges.append((top, left, bottom, right))
            elif kind < _STRING or kind == _RICH:
                if kind in _SHORT:
                    column += 1
                else:
                    column, data = struct.unpack_from("<I", data)[0] + 1, data[4:]
                style = int.from_bytes(data[:3], "little")
                holds = _SHORT.get(kind) or _FORMULAS.get(kind) or kind
                value, end = self._value(holds, data)
                shown = self.formats[style] if style < len(self.formats) else Shown()
                grid.put(row, column, Cell(value, shown, IS_ERROR if holds == _ERROR else ""))
                if kind in _FORMULAS:
                    size = struct.unpack_from("<I", data, end + 2)[0]
                    formulas[row, column] = data[end + 6 : end + 6 + size]
        mark_formulas(grid, formulas)
        return grid

    def _value(self, kind: int, data: bytes) -> tuple[str | float | bool, int]:
        """What follows the cell's style, and where it ends."""
        if kind == _PACKED:
            (bits,) = struct.unpack_from("<i", data, 4)
            number = bits >> 2 if bits & 2 else struct.unpack("<d", struct.pack("<ii", 0, bits & ~3))[0]
            return number / (100 if bits & 1 else 1), 8
        if kind == _REAL:
            return struct.unpack_from("<d", data, 4)[0], 12
        if kind == _SHARED:
            return self.strings[struct.unpack_from("<I", data, 4)[0]], 8
        if kind in (_TEXT, _RICH):
            return _text(data, 4 + (kind == _RICH))
        if kind == _ERROR:
            return _ERRORS.get(data[4], "#N/A"), 5
        return (bool(data[4]), 5) if kind == _FLAG else ("", 4)


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(data):
        kind, at = _number(data, at)
        size, at = _number(data, at)
        if at + size > len(data):
            raise ValueError("a record is cut short")
        yield kind, data[at : at + size]
        at += size


def _number(data: bytes, at: int) -> tuple[int, int]:
    """Seven bits a byte, lowest first."""
    number = 0
    for shift in (0, 7, 14, 21):
        number, at = number | (data[at] & 0x7F) << shift, at + 1
        if data[at - 1] < 0x80:
            break
    return number, at


def _text(data: bytes, at: int) -> tuple[str, int]:
    end = at + 4 + 2 * max(0, struct.unpack_from("<i", data, at)[0])
    return data[at + 4 : end].decode("utf-16-le", "replace"), end
