"""A new workbook in which the cells that want the planner's attention are coloured."""

import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

from pdp_desktop.spreadsheet import Fault, Note, corners, write_atomically
from pdp_desktop.spreadsheet.readers import Package, Sheets
from pdp_desktop.spreadsheet.writers import PackageEditor, SheetXml, Styles
from pdp_desktop.tables import Tables
from pdp_desktop.workbook.saving.save import save_workbook

TO_FILL, TO_CHECK = "F8CBAD", "FFEB9C"  # orange for a fault, yellow for a note


def save_marked(path: Path, tables: Tables, find: Callable[[Tables], Iterable[Fault]]) -> Tables:
    """`find` is given the tables with their places in the file, which are also returned."""
    with tempfile.TemporaryDirectory() as folder:
        source = save_workbook(Path(folder) / path.name, tables).source
    editor = PackageEditor(source.content, path.name)
    styles, marks = Styles(editor), [mark for mark in find(source.tables) if mark.cell]
    for tab in Sheets(Package(source.content, path.name)).tabs:
        if own := [mark for mark in marks if (mark.title or mark.sheet) == tab.title]:
            sheet = SheetXml(editor.text(tab.link.part))
            for mark in own:
                at, colour = corners(mark.cell)[:2], TO_CHECK if isinstance(mark, Note) else TO_FILL
                sheet.restyle(*at, styles.with_fill(sheet.style(*at), colour))
            editor.put(tab.link.part, sheet.text())
    styles.store()
    write_atomically(path, editor.content())
    return source.tables
