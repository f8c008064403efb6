"""Every formula of a workbook, wherever it stands: in cells, names, rules, tables and charts."""

import html
import re
from collections.abc import Callable, Collection

from pdp_desktop.spreadsheet.readers import ATTRIBUTES, escaped
from pdp_desktop.spreadsheet.writers.package_editor import PackageEditor
from pdp_desktop.spreadsheet.writers.sheet_xml import SheetXml

_TAGS = "f|formula[12]?|definedName|calculatedColumnFormula|totalsRowFormula|FmlaLink|FmlaRange"
FORMULA_TEXT = re.compile(rf"(<(?:\w+:)?(?:{_TAGS}){ATTRIBUTES}>)([^<]+)")
CHART_PART = re.compile(r"charts/chart\w*\.xml$")


def with_formulas(xml: str, change: Callable[[str], str]) -> str:
    def one(match: re.Match[str]) -> str:
        old = html.unescape(match[2])
        new = change(old)
        return match[0] if new == old else match[1] + escaped(new)

    return FORMULA_TEXT.sub(one, xml)


def rewrite_formulas(
    editor: PackageEditor, change: Callable[[str, str], str], skipped: Collection[str] = ()
) -> list[str]:
    """`change` gets each formula and its sheet's title. Returns, in words, where any changed."""
    parts = [(editor.main, "", "defined names")]
    for tab in editor.tabs:
        if tab.title in skipped:
            continue
        if tab.link.kind == "worksheet":
            parts.append((tab.link.part, tab.title, f"formulas or rules in {tab.title}"))
        for part in sorted(editor.reachable(tab.link.part)):
            if CHART_PART.search(part):
                parts.append((part, "", f"a chart in {tab.title}"))
        tables = (link.part for link in editor.links(tab.link.part) if link.kind == "table")
        parts += [(part, tab.title, f"formulas or rules in {tab.title}") for part in tables]

    def rewrite(part: str, home: str) -> bool:
        old = editor.text(part)
        if "<sheetData" in old and re.search(r"""\st=["']shared["']""", old):
            old = SheetXml(old).text()  # spells out the formulas that are stored once for a block
        new = with_formulas(old, lambda formula: change(formula, home))
        if new != old:
            editor.put(part, new)
        return new != old

    return list(
        dict.fromkeys([where for part, home, where in parts if editor.has(part) and rewrite(part, home)])
    )
