"""A package being changed. Every part that is not touched is copied byte for byte."""

import html
import io
import posixpath
import re
import shutil
import zipfile
from itertools import count
from xml.parsers import expat

from pdp_desktop.spreadsheet.readers import (
    ATTRIBUTES,
    Link,
    Package,
    Tab,
    attribute,
    element,
    escaped,
    links_part,
    with_attribute,
)

TYPES = "[Content_Types].xml"
FILTER_NAME = "_xlnm._FilterDatabase"
OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_NO_LINKS = (
    '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"></Relationships>'
)
_LINKS_TYPE = "application/vnd.openxmlformats-package.relationships+xml"
_PLAIN = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
_WITH_MACROS = "application/vnd.ms-excel.sheet.macroEnabled.main+xml"
_ROOT = re.compile(rf"<(?:([\w.-]+):)?(\w+)({ATTRIBUTES})/?>")
_EDITED_ROOTS = (
    "worksheet", "workbook", "styleSheet", "table", "queryTable", "pivotCacheDefinition", "comments", "Types",
    "Relationships",
)  # fmt: skip
# The order of a workbook's children is fixed. These may follow definedNames, the first of them calcPr.
_AFTER_NAMES = (
    "calcPr|oleSize|customWorkbookViews|pivotCaches|smartTagPr|smartTagTypes|webPublishing"
    "|fileRecoveryPr|webPublishObjects|extLst"
)


class PackageEditor(Package):
    def __init__(self, content: bytes, name: str) -> None:
        self._changed: dict[str, tuple[str, bytes]] = {}
        self._removed: set[str] = set()
        super().__init__(content, name)

    def has(self, part: str) -> bool:
        return part.lower() in self._changed or (super().has(part) and part.lower() not in self._removed)

    def read(self, part: str) -> bytes:
        return self._changed[part.lower()][1] if part.lower() in self._changed else super().read(part)

    def text(self, part: str) -> str:
        return _unprefixed(self.read(part).decode("utf-8", "surrogateescape"))

    def put(self, part: str, text: str) -> None:
        self._changed[part.lower()] = part, text.encode("utf-8", "surrogateescape")

    def new_part(self, pattern: str, content_type: str) -> str:
        part = next(name for number in count(1) if not self.has(name := pattern.format(number)))
        self.put(part, "")
        self._declare(part, content_type)
        return part

    def link(self, owner: str, kind: str, part: str, link_id: str = "") -> Link:
        text = self.text(links_part(owner)) if self.has(links_part(owner)) else _NO_LINKS
        link_id = link_id or next(f"rId{n}" for n in count(1) if not re.search(rf"""["']rId{n}["']""", text))
        target = posixpath.relpath(f"/{part}", "/" + posixpath.dirname(owner))
        entry = f'<Relationship Id="{link_id}" Type="{OFFICE}/{kind}" Target="{target}"/>'
        self.put(links_part(owner), appended(text, "Relationships", entry))
        # Some writers declare each list of links by name, and none by its ending.
        declared = rf"""Extension\s*=\s*["']rels["']|["']/{re.escape(links_part(owner))}["']"""
        if not re.search(declared, self.text(TYPES), re.IGNORECASE):
            self._declare(links_part(owner), _LINKS_TYPE)
        return Link(link_id, kind, part)

    def unlink(self, owner: str, kinds: tuple[str, ...] | None = None) -> None:
        """Cut an owner's links of these kinds, or all of them, and drop the parts that nothing else uses."""
        cut = {link.id for link in self.links(owner) if kinds is None or link.kind in kinds}
        if not cut and kinds:
            return
        before = self.reachable("")
        if kinds is None:
            self._remove(links_part(owner))
        else:
            text = self.text(links_part(owner))
            kept = element("Relationship").sub(lambda m: "" if attribute(m[1], "Id") in cut else m[0], text)
            self.put(links_part(owner), kept)
        for part in before - self.reachable(""):
            self._remove(part)
            self._remove(links_part(part))

    def reachable(self, start: str) -> set[str]:
        found, waiting = set[str](), [start]
        while waiting:
            fresh = {link.part for link in self.links(waiting.pop())} - found
            found |= fresh
            waiting += fresh
        return found

    def titles(self) -> list[str]:
        """By the position that names refer to. Unlike `tabs`, it counts old macro modules, with no part."""
        return [
            attribute(match[1], "name") or "" for match in element("sheet").finditer(self.text(self.main))
        ]

    def add_tab(self, title: str, hidden: bool) -> Tab:
        """At the end, since names and views refer to sheets by position."""
        kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
        tab = Tab(
            title, self.link(self.main, "worksheet", self.new_part("xl/worksheets/sheet{}.xml", kind)), hidden
        )
        text = self.text(self.main)
        number = 1 + max(int(attribute(m[1], "sheetId") or 0) for m in element("sheet").finditer(text))
        state = "hidden" if hidden else "visible"
        entry = (
            f'<sheet xmlns:r="{OFFICE}" name="{html.escape(title)}" sheetId="{number}" state="{state}" '
            f'r:id="{tab.link.id}"/>'
        )
        self.put(self.main, text.replace("</sheets>", entry + "</sheets>"))
        self.tabs.append(tab)
        return tab

    def define(self, name: str, value: str | None, sheet: str | None = None, hidden: bool = False) -> None:
        """Set or, with None, remove a defined name: the workbook's, or that of the sheet with this title."""
        scope = None if sheet is None else str(self.titles().index(sheet))
        text = self.text(self.main)
        block = element("definedNames").search(text)
        names = [
            match[0]
            for match in element("definedName").finditer(block[0] if block else "")
            if (attribute(match[1], "name"), attribute(match[1], "localSheetId")) != (name, scope)
        ]
        if value is not None:
            attributes = with_attribute(' hidden="1"' if hidden else "", "localSheetId", scope)
            names.append(f'<definedName name="{name}"{attributes}>{escaped(value)}</definedName>')
        start, end = block.span() if block else (_first_of(_AFTER_NAMES, text),) * 2
        self.put(
            self.main,
            text[:start] + (f"<definedNames>{''.join(names)}</definedNames>" if names else "") + text[end:],
        )

    def recalculate_on_opening(self) -> None:
        self.unlink(self.main, ("calcChain",))
        text = self.text(self.main)
        old = element("calcPr").search(text)
        start, end = old.span() if old else (_first_of(_AFTER_NAMES, text),) * 2
        attributes = old[1] if old else ""
        # Excel 2007's first number, with this flag, marks a script's file, whose stored values are not real.
        flagged = attribute(attributes, "fullCalcOnLoad") in ("1", "true")
        if attribute(attributes, "calcId") == "124519" and not flagged:
            attributes = with_attribute(attributes, "calcId", 125725)
        attributes = with_attribute(attributes, "fullCalcOnLoad", 1)
        self.put(self.main, f"{text[:start]}<calcPr{attributes}/>{text[end:]}")

    def allow_macros(self, allowed: bool) -> None:
        """Excel refuses a file whose declared type does not match its extension."""
        if not allowed:
            self.unlink(self.main, ("vbaProject",))
        wanted = _WITH_MACROS if allowed else _PLAIN
        if wanted not in self.text(TYPES):
            self._declare(self.main, wanted)

    def _check_well_formed(self) -> None:
        for part, data in self._changed.values():
            if part.endswith((".xml", ".rels")):
                expat.ParserCreate(namespace_separator=" ").Parse(data, True)

    def content(self) -> bytes:
        self._check_well_formed()
        buffer = io.BytesIO()
        changed = dict(self._changed)
        with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
            for key, entry in self.entries.items():
                if key in changed:
                    archive.writestr(entry.filename, changed.pop(key)[1])
                elif key not in self._removed and not entry.is_dir():
                    with self.archive.open(entry) as old, archive.open(entry.filename, "w") as new:
                        shutil.copyfileobj(old, new)
            for part, data in changed.values():
                archive.writestr(part, data)
        return buffer.getvalue()

    def _remove(self, part: str) -> None:
        self._changed.pop(part.lower(), None)
        self._removed.add(part.lower())
        self._declare(part, None)

    def _declare(self, part: str, content_type: str | None) -> None:
        def others(match: re.Match[str]) -> str:
            return "" if (attribute(match[1], "PartName") or "").lower() == f"/{part}".lower() else match[0]

        entry = f'<Override PartName="/{part}" ContentType="{content_type}"/>' if content_type else ""
        self.put(
            TYPES, element("Override").sub(others, self.text(TYPES)).replace("</Types>", entry + "</Types>")
        )


def appended(xml: str, parent: str, child: str) -> str:
    """With a last child in the first element of that name, which may be empty."""
    return element(parent).sub(lambda m: f"<{parent}{m[1]}>{m[2] or ''}{child}</{parent}>", xml, count=1)


def _unprefixed(xml: str) -> str:
    """Some writers spell <row> as <x:row>. Only the root tells: an extension may hold an <x14:table>."""
    root = _ROOT.search(xml)
    if not root or root[2] not in _EDITED_ROOTS or not root[1]:
        return xml
    space = attribute(root[3], f"xmlns:{root[1]}")
    xml = xml[: root.start(3)] + with_attribute(root[3], "xmlns", space) + xml[root.end(3) :]
    return re.sub(rf"(</?){re.escape(root[1])}:", r"\1", xml)


def _first_of(tags: str, workbook: str) -> int:
    after = workbook.index("</sheets>")
    match = re.search(rf"<({tags})\b|</workbook>", workbook[after:])
    return after + (match.start() if match else 0)
