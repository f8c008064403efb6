"""What refers to the planner's additions when result sheets are written afresh.

An Excel table over one of our lists is laid over the new list. A reference to anything that is erased becomes
#REF!, as in Excel: left alone, it would name nothing, or quietly show whatever we write there next.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from pdp_desktop.spreadsheet import Grid, address
from pdp_desktop.spreadsheet.readers import Tab, attribute, element, with_attribute
from pdp_desktop.spreadsheet.writers import (
    Frame,
    PackageEditor,
    frames,
    lay_over,
    references,
    rewrite_formulas,
    within,
)
from pdp_desktop.workbook.saving.additions import Additions


@dataclass(frozen=True)
class _Table:
    sheet: str  # its name in the layout
    frame: Frame
    xml: str


class LooseEnds:
    def __init__(
        self, editor: PackageEditor, tabs: Mapping[str, Tab], added: Mapping[str, Additions]
    ) -> None:
        """While the old sheets are still there."""
        self.editor, self.tabs, self.added = editor, tabs, added
        self.tables = [
            _Table(name, frame, editor.text(frame.part))
            for name, tab in tabs.items()
            for frame in frames(editor, tab)
            if frame.part
        ]

    def tie(self, new: Mapping[str, Grid]) -> Iterator[str]:
        """After the new sheets are in. Yields what is lost."""
        changes: dict[str, dict[str, str | None] | None] = {}
        covered = set()
        for table in self.tables:
            frame, grid, tab = table.frame, new[table.sheet], self.tabs[table.sheet]
            headings = [cell.text for cell in grid.rows.get(1, {}).values()]
            gone = [name for name in frame.columns if name not in headings]
            if table.sheet in covered or len(headings) < 2 or len(frame.columns) - len(gone) < 2:
                changes[frame.name] = None
                self._unname_pivot_source(frame, tab)
                yield f"the Excel table {frame.name} on the result sheet {tab.title} is removed"
                continue
            covered.add(table.sheet)
            lay_over(self.editor, tab, table.xml, headings, max(grid.rows))
            changes[frame.name] = dict.fromkeys([*gone, "#Totals"] if frame.totals else gone)
        erased = {
            self.tabs[name].title.casefold(): added for name, added in self.added.items() if added.cells
        }

        def cut(sheet: str, area: str) -> str:
            return references.BROKEN if sheet in erased and _all_added(erased[sheet], area) else area

        def change(formula: str, home: str) -> str:
            for name, parts in changes.items():
                formula = references.with_table(formula, name, parts)
            return references.rewritten(formula, home, cut)

        if erased or changes:
            titles = [tab.title for tab in self.tabs.values()]
            if places := rewrite_formulas(self.editor, change, skipped=titles):
                yield f"references to what is erased become {references.BROKEN}: {', '.join(places)}"

    def _unname_pivot_source(self, frame: Frame, tab: Tab) -> None:
        top, left, bottom, right = frame.area

        def source(match: re.Match[str]) -> str:
            if (attribute(match[1], "name") or "").casefold() != frame.name.casefold():
                return match[0]
            area = with_attribute("", "ref", f"{address(top, left)}:{address(bottom, right)}")
            return f"<worksheetSource{with_attribute(area, 'sheet', tab.title)}/>"

        for link in self.editor.links(self.editor.main):
            if link.kind == "pivotCacheDefinition" and self.editor.has(link.part):
                self.editor.put(
                    link.part, element("worksheetSource").sub(source, self.editor.text(link.part))
                )


def _all_added(added: Additions, text: str) -> bool:
    """Whether the area holds cells of the planner's, and none of ours."""
    _, area = next(references.areas(text, ""))
    if not any(within(area, at) for at in added.cells):
        return False
    rows = ((row, cells) for row, cells in added.grid.rows.items() if area[0] <= row <= area[2])
    return all((row, at) in added.cells for row, cells in rows for at in cells if area[1] <= at <= area[3])
