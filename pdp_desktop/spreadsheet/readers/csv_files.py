"""A CSV file as a grid, in any usual encoding and with any usual separator."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Callable
from itertools import islice

from pdp_desktop.spreadsheet.faults import Note, WorkbookError
from pdp_desktop.spreadsheet.grid import ERRORS, Cell, Grid
from pdp_desktop.spreadsheet.readers.xlsx import MAX_FILLED_ROWS

MAX_FIELDS = 1_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
)  # fmt: skip
_CODE_PAGES = {"cp1252": "Windows-1252", "cp850": "DOS code page 850", "mac_roman": "Mac Roman"}
_LIKELY = re.compile("[áàâãçéêíóôõúüñ³°\u00a0]|(?<![a-z])[ÁÀÂÃÇÉÊÍÓÔÕÚ]")


def read_delimited(content: bytes, name: str, is_heading: Callable[[str], object]) -> tuple[Grid, list[Note]]:
    import pandas

    text, notes = _decoded(content, name)
    text = re.sub(r"\r\r?\n?", "\n", text).rstrip("\x1a\n")
    if re.search("[\x00-\x08]", text) or text.lstrip()[:1] == "<":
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
        frame = pandas.read_csv(
            io.StringIO(text), sep=separator, header=None, names=range(width), dtype=object, engine="python",
            keep_default_na=False, skip_blank_lines=False, skipinitialspace=True,
        )  # fmt: skip
    except (ValueError, csv.Error) as error:
        raise WorkbookError(f"{name} cannot be read as CSV ({error}); check its quotation marks") from error
    grid = Grid(name, separator=separator)
    for row, fields in enumerate(frame.itertuples(index=False), 1):
        present = [field for field in fields if isinstance(field, str)]
        grid.field_counts[row] = len(present)
        for column, field in enumerate(present, 1):
            kept = re.fullmatch(r'="(.*)"', field)  # how exports keep leading zeros from Excel
            flaw = "is an Excel error; expected a value" if ERRORS.fullmatch(field.strip()) else ""
            grid.put(row, column, Cell(kept[1] if kept else field, flaw=flaw))
    return grid, notes


def _decoded(content: bytes, name: str) -> tuple[str, list[Note]]:
    encoding = next((encoding for mark, encoding in _MARKS if content.startswith(mark)), None)
    head = content[:400]
    if encoding is None and head.count(0) > len(head) / 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return content.decode(encoding or "utf-8"), []
    except UnicodeDecodeError as error:
        if encoding:
            raise WorkbookError(
                f"{name} is damaged: it is not the {encoding} text that it claims to be"
            ) from error
    texts = {page: content.decode(page, "replace") for page in _CODE_PAGES}
    page = max(texts, key=lambda page: len(_LIKELY.findall(texts[page])))
    message = f"the file is not UTF-8, and is read as {_CODE_PAGES[page]}; check the accents"
    return texts[page], [Note(message, title=name, warning=True)]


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
