"""Editing XML as text. A parser would rename the prefixes that Excel's parts refer to in attributes."""

import html
import re
from xml.etree.ElementTree import Element

ATTRIBUTES = r"""(?:\s+[\w:.-]+\s*=\s*(?:"[^"]*"|'[^']*'))*\s*"""
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
# An outdated stored value is put in an XML comment. A spreadsheet program then works the formula out, which
# LibreOffice does for no other reason, and until one has, we can still read the last value and warn of it.
OUTDATED = "<!--outdated{}-->"
LONGEST_TEXT = 32_767  # in a cell; Excel repairs a file with more


def element(name: str) -> re.Pattern[str]:
    """Group 1 is the attributes, and group 2 the content, None for an empty element."""
    return re.compile(rf"<{name}({ATTRIBUTES})(?:/>|>(.*?)</{name}>)", re.DOTALL)


def attribute(attributes: str, name: str) -> str | None:
    match = re.search(rf"""\s{name}\s*=\s*(?:"([^"]*)"|'([^']*)')""", attributes)
    return html.unescape(match[1] or match[2] or "") if match else None


def with_attribute(attributes: str, name: str, value: object) -> str:
    """None removes it. It goes first, where quick readers expect a row's or cell's address."""
    rest = re.sub(rf"""\s+{name}\s*=\s*(?:"[^"]*"|'[^']*')""", "", attributes).rstrip()
    return rest if value is None else f' {name}="{html.escape(str(value))}"{rest}'


def local(name: str) -> str:
    """A parsed tag or attribute without its namespace."""
    return name.rpartition("}")[2]


def local_attributes(node: Element) -> dict[str, str]:
    return {local(key): value for key, value in node.items() if "documentfoundation" not in key}


def escaped(text: str) -> str:
    return html.escape(text, quote=False)


def storable(text: str) -> str:
    """Excel's spelling of the characters that XML cannot hold."""
    return _UNWRITABLE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
