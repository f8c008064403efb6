"""A CSV file as a grid, in any usual encoding and with any usual separator."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable
from itertools import islice

from pdp_desktop.spreadsheet.faults import WorkbookError
from pdp_desktop.spreadsheet.findings import Note
from pdp_desktop.spreadsheet.grid import ERRORS, IS_ERROR, Cell, Grid
from pdp_desktop.spreadsheet.readers.book import MAX_FILLED_ROWS
from pdp_desktop.spreadsheet.readers.text_encodings import decoded

MAX_FIELDS = 1_000


def read_delimited(content: bytes, name: str, is_heading: Callable[[str], object]) -> tuple[Grid, list[Note]]:
    import pandas

    text, notes = decoded(content, name)
    text = re.sub(r"\r\r?\n?", "\n", text).rstrip("\x1a\n")
    if re.search("[\x00-\x08]", text):
        raise WorkbookError(
            f"{name} is not a table that can be imported; save it as .xlsx, .xls, .ods or CSV"
        )
    declared = re.match(r'"?sep=(.)"?\n', text)
    separator = declared[1] if declared else _separator(text, is_heading)
    text = re.sub(rf"\n[{re.escape(separator)}\n]*\Z", "", text)  # Excel exports its formatted empty rows
    lines = text.split("\n")
    width = 1 + max(line.count(separator) for line in lines) * (2 if '"' in text else 1)
    if len(lines) > MAX_FILLED_ROWS or width > 2 * MAX_FIELDS:
        raise WorkbookError(
            f"{name} is above the limit of {MAX_FILLED_ROWS:,} lines or {MAX_FIELDS:,} columns"
        )
    try:
        if '"' in text:
            _check_quotation_marks(text, separator, name)
        frame = pandas.read_csv(
            io.StringIO(text), sep=separator, header=None, names=range(width), dtype=object, engine="python",
            keep_default_na=False, skip_blank_lines=False, skipinitialspace=True,
        )  # fmt: skip
    except (ValueError, csv.Error) as error:
        raise WorkbookError(f"{name} cannot be read as CSV ({error}); check its quotation marks") from error
    grid = Grid(name, separator=separator, untyped=True)
    for row, fields in enumerate(frame.itertuples(index=False), 1):
        present = [field for field in fields if isinstance(field, str)]
        grid.field_counts[row] = len(present)
        for column, field in enumerate(present, 1):
            kept = re.fullmatch(r'="(.*)"', field)  # how exports keep leading zeros from Excel
            flaw = IS_ERROR if ERRORS.fullmatch(field.strip()) else ""
            grid.put(row, column, Cell(kept[1] if kept else field, flaw=flaw))
    return grid, notes


def _check_quotation_marks(text: str, separator: str, name: str) -> None:
    """A stray one, such as a ditto mark, makes one value of everything up to the next."""
    lines = text.split("\n")
    # In a remark a comma is followed by a space, and between values it seldom is.
    spaced = text.count(f"{separator} ") > text.count(separator) / 2
    gap = re.compile(re.escape(separator) + ("" if spaced else "(?! )"))
    widths = [1 + len(gap.findall(line)) for line in lines]
    usual = Counter(width for width in widths if width > 1).most_common(1) or [(2, 0)]
    full = max(2, usual[0][0] * 0.7)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    first = 0
    for fields in reader:
        whole_rows = sum(width >= full for width in widths[first : reader.line_num])
        if reader.line_num > first + 1 and whole_rows > (len(fields) >= full):
            swallowed = f"everything up to line {reader.line_num}"
        elif len(fields) < widths[first] and any(field.startswith(separator) for field in fields):
            swallowed = "the next column"
        else:
            first = reader.line_num
            continue
        raise WorkbookError(
            f"{name} line {first + 1}: a quotation mark takes {swallowed} into one value; "
            "remove stray quotation marks, and write out what a ditto mark stands for"
        )


def _separator(text: str, is_heading: Callable[[str], object]) -> str:
    """The one that shows the most headings; failing that, the one that gives many lines the same length."""

    def merit(separator: str) -> tuple[int, int, int]:
        try:
            rows = list(islice(csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True), 60))
        except csv.Error:
            return 0, 0, 0
        known = max((sum(bool(is_heading(field)) for field in row) for row in rows), default=0)
        lengths = Counter(len(row) for row in rows if len(row) > 1).most_common(1) or [(0, 0)]
        return known if known > 1 else 0, lengths[0][1], lengths[0][0]

    return max(";\t|,", key=merit)
