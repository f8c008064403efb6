"""An .xlsx or .xlsm file as what it is: a zip of XML parts."""

import io
import posixpath
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote
from xml.etree import ElementTree

from pdp_desktop.spreadsheet.faults import WorkbookError
from pdp_desktop.spreadsheet.grid import EPOCH_1900, EPOCH_1904

MEGABYTE = 2**20
MAX_FILE = 100 * MEGABYTE
MAX_UNPACKED = 1024 * MEGABYTE
MAX_PART = 100 * MEGABYTE  # of what is parsed; rows that hold only formatting do not count
OLE_FILE = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Link:
    id: str
    kind: str  # the last word of the relationship's type
    part: str


@dataclass(frozen=True)
class Tab:
    title: str
    link: Link
    hidden: bool


def read_file(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise WorkbookError(f"{path} is a folder, not a file")
        if (size := path.stat().st_size) > MAX_FILE:
            raise WorkbookError(
                f"{path.name} is {size / MEGABYTE:,.0f} MB; the limit is {MAX_FILE // MEGABYTE} MB"
            )
        content = path.read_bytes()
    except FileNotFoundError:
        raise WorkbookError(f"{path} does not exist") from None
    except OSError as error:
        raise WorkbookError(f"{path} cannot be read: {error.strerror}") from error
    if not content:
        raise WorkbookError(f"{path.name} is empty, not a workbook")
    if content.startswith(OLE_FILE) and "EncryptedPackage".encode("utf-16-le") in content:
        raise WorkbookError(
            f"{path.name} is password-protected; remove the password in Excel and save it again"
        )
    return content


@contextmanager
def damage_reported(name: str) -> Iterator[None]:
    """Turn the many ways in which a broken zip or its XML fails into one message."""
    try:
        yield
    except (
        zipfile.BadZipFile, zlib.error, ElementTree.ParseError, EOFError, LookupError, ValueError,
        NotImplementedError, OSError, struct.error,
    ) as error:  # fmt: skip
        raise WorkbookError(f"{name} is damaged ({error}); open it in Excel and save it again") from error


def open_zip(content: bytes, name: str) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(content))
    if (size := sum(entry.file_size for entry in archive.infolist())) > MAX_UNPACKED:
        limit = MAX_UNPACKED // MEGABYTE
        raise WorkbookError(f"{name} unpacks to {size / MEGABYTE:,.0f} MB; the limit is {limit:,} MB")
    if any(entry.flag_bits & 1 for entry in archive.infolist()):
        raise WorkbookError(f"{name} is password-protected; remove the password and save it again")
    return archive


def links_part(part: str) -> str:
    folder, file = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{file}.rels")


def parse_xml(data: bytes | str) -> ElementTree.Element:
    # No spreadsheet declares entities, and they can unfold without bound.
    if (b"<!DOCTYPE" if isinstance(data, bytes) else "<!DOCTYPE") in data[:4096]:  # type: ignore[operator]
        raise ValueError("a part declares a document type")
    return ElementTree.fromstring(data)


class Parts:
    """Any zip of parts."""

    def __init__(self, content: bytes, name: str) -> None:
        self.name = name
        self.archive = open_zip(content, name)
        self.entries = {e.filename.replace("\\", "/").lower(): e for e in self.archive.infolist()}
        self.main = next((link.part for link in self.links("") if link.kind == "officeDocument"), "")

    def has(self, part: str) -> bool:
        return part.lower() in self.entries

    def read(self, part: str) -> bytes:
        return self.archive.read(self.entries[part.lower()])

    def whole(self, part: str) -> bytes:
        if (entry := self.entries.get(part.lower())) and entry.file_size > MAX_PART:
            raise WorkbookError(
                f"{self.name} has a part, {part}, above the limit of {MAX_PART // MEGABYTE} MB"
            )
        return self.read(part)

    def xml(self, part: str) -> ElementTree.Element:
        return parse_xml(self.whole(part))

    def links(self, part: str) -> list[Link]:
        if not self.has(links_part(part)):
            return []
        return [
            Link(
                entry.attrib["Id"],
                entry.attrib["Type"].rsplit("/", 1)[-1],
                self._target(part, entry.attrib["Target"]),
            )
            for entry in self.xml(links_part(part))
            if entry.get("TargetMode") != "External"
        ]

    def _target(self, source: str, target: str) -> str:
        """Some writers spell it as a Windows path, or escape it as a web address."""
        folder = "/" + posixpath.dirname(source)
        part = posixpath.normpath(posixpath.join(folder, target.replace("\\", "/"))).lstrip("/")
        return unquote(part) if not self.has(part) and self.has(unquote(part)) else part

    def part_of(self, kind: str) -> str | None:
        return next(
            (link.part for link in self.links(self.main) if link.kind == kind and self.has(link.part)), None
        )


class Package(Parts):
    def __init__(self, content: bytes, name: str) -> None:
        save_as = "save it as .xlsx, or import it as a fleet or demand sheet"
        if content.startswith(OLE_FILE):
            raise WorkbookError(f"{name} is not an .xlsx workbook; if it is an Excel 97-2003 file, {save_as}")
        if not content.startswith(b"PK"):
            raise WorkbookError(
                f"{name} is not an Excel workbook (.xlsx or .xlsm); if it is a table, {save_as}"
            )
        super().__init__(content, name)
        root = self.xml(self.main) if self.main.endswith(".xml") else None
        if root is None or not root.tag.endswith("}workbook"):
            raise WorkbookError(
                f"{name} is not an .xlsx or .xlsm workbook; if it is a spreadsheet, {save_as}"
            )
        self.root = root
        links = {link.id: link for link in self.links(self.main)}
        self.tabs = [
            Tab(sheet.attrib["name"], links[link], sheet.get("state", "visible") != "visible")
            for sheet in root.iterfind("{*}sheets/{*}sheet")
            for key, link in sheet.items()
            if key.endswith("}id") and link
        ]
        self.defined = {
            entry.get("name", ""): entry.text or ""
            for entry in root.iterfind("{*}definedNames/{*}definedName")
        }
        mac = any(entry.get("date1904") in ("1", "true") for entry in root.iterfind("{*}workbookPr"))
        self.epoch = EPOCH_1904 if mac else EPOCH_1900
