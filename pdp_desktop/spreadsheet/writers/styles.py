"""Adding cell styles to a workbook. The old ones keep their numbers, and none is added twice."""

import html
import re
from functools import cache

from pdp_desktop.spreadsheet.readers import attribute, element, with_attribute
from pdp_desktop.spreadsheet.writers.package_editor import PackageEditor

_LISTS = {"numFmts": "numFmt", "fonts": "font", "fills": "fill", "borders": "border", "cellXfs": "xf"}
_FIRST_CUSTOM_FORMAT = 164
_FONT_ORDER = (
    "b", "i", "strike", "condense", "extend", "outline", "shadow", "u", "vertAlign", "sz", "color", "name",
    "family", "charset", "scheme",
)  # fmt: skip


class Styles:
    def __init__(self, editor: PackageEditor) -> None:
        self._draft = editor
        self._part = editor.part_of("styles") or "no styles part"
        self._text = editor.text(self._part)
        self._lists = {}
        for name, item in _LISTS.items():
            block = element(name).search(self._text)
            self._lists[name] = [m[0] for m in element(item).finditer(block[2] or "" if block else "")]
        self._grown: set[str] = set()
        self.with_format = cache(self._with_format)

    def _with_format(self, style: int, code: str) -> int:
        """The style that differs from this one in its number format alone."""
        number = 0 if code == "General" else self._format(code)
        return self._add(
            "cellXfs", _changed(self._lists["cellXfs"][style], numFmtId=number, applyNumberFormat=1)
        )

    def with_fill(self, style: int, colour: str) -> int:
        """Likewise in its background, given as in FFEB9C."""
        fill = f'<fill><patternFill patternType="solid"><fgColor rgb="FF{colour}"/></patternFill></fill>'
        changed = _changed(self._lists["cellXfs"][style], fillId=self._add("fills", fill), applyFill=1)
        return self._add("cellXfs", changed)

    def adopt(self, other: "Styles") -> list[int]:
        """Take in another workbook's styles. Returns their numbers here."""
        codes = {
            attribute(entry, "numFmtId"): attribute(entry, "formatCode") for entry in other._lists["numFmts"]
        }
        numbers = []
        for style in other._lists["cellXfs"]:
            changes = {
                f"{item}Id": self._add(name, other._lists[name][int(attribute(style, f"{item}Id") or 0)])
                for name, item in (("fonts", "font"), ("fills", "fill"), ("borders", "border"))
            }
            if code := codes.get(attribute(style, "numFmtId")):
                changes["numFmtId"] = self._format(code)
            applied = dict.fromkeys(("applyFont", "applyFill", "applyBorder", "applyNumberFormat"), 1)
            numbers.append(self._add("cellXfs", _changed(style, **changes, **applied)))
        return numbers

    def store(self) -> None:
        text = self._text
        for name in self._grown:
            block = element(name).search(text)
            root = re.search(r"<styleSheet\b[^>]*>", text)
            if block is None and (name != "numFmts" or root is None):
                raise ValueError(f"the styles have no {name}")
            start, end = block.span() if block else (root.end() if root else 0,) * 2
            attributes = with_attribute(block[1] if block else "", "count", len(self._lists[name]))
            text = f"{text[:start]}<{name}{attributes}>{''.join(self._lists[name])}</{name}>{text[end:]}"
        if self._grown:
            self._draft.put(self._part, text)

    def _format(self, code: str) -> int:
        known = {
            attribute(e, "formatCode"): int(attribute(e, "numFmtId") or 0) for e in self._lists["numFmts"]
        }
        if code in known:
            return known[code]
        # Conditional formats number theirs from the same pool.
        taken = [*known.values(), *map(int, re.findall(r'numFmtId="(\d+)"', self._text))]
        number = max([_FIRST_CUSTOM_FORMAT - 1, *taken]) + 1
        self._add("numFmts", f'<numFmt numFmtId="{number}" formatCode="{html.escape(code)}"/>')
        return number

    def _add(self, name: str, entry: str) -> int:
        if entry not in self._lists[name]:
            self._lists[name].append(entry)
            self._grown.add(name)
        return self._lists[name].index(entry)


def order_fonts(editor: PackageEditor) -> None:
    """In a workbook made by openpyxl, whose order of a font's parts Microsoft's validator refuses."""

    def ordered(font: re.Match[str]) -> str:
        parts = (match[0] for name in _FONT_ORDER for match in element(name).finditer(font[2] or ""))
        return f"<font>{''.join(parts)}</font>"

    if part := editor.part_of("styles"):
        editor.put(part, element("font").sub(ordered, editor.text(part)))


def _changed(style: str, **changes: int) -> str:
    match = element("xf").match(style)
    assert match is not None
    attributes = match[1]
    for name, value in changes.items():
        attributes = with_attribute(attributes, name, value)
    return f"<xf{attributes}>{match[2]}</xf>" if match[2] else f"<xf{attributes}/>"
