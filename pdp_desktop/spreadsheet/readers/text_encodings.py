"""The text of a file, in any usual encoding."""

import codecs
import re
from contextlib import suppress

from pdp_desktop.spreadsheet.faults import WorkbookError
from pdp_desktop.spreadsheet.findings import Note

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
)  # fmt: skip
_CODE_PAGES = {"cp1252": "Windows-1252", "cp850": "DOS code page 850", "mac_roman": "Mac Roman"}
_LIKELY = re.compile("[áàâãçéêíóôõúüñ³°\u00a0]|(?<![a-z])[ÁÀÂÃÇÉÊÍÓÔÕÚ]")
_DECLARED = re.compile(rb"""<(?:meta[^>]*charset|\?xml[^>]*encoding)\s*=\s*["']?([\w-]+)""", re.IGNORECASE)


def opening(content: bytes) -> str:
    """Enough of the text to tell its format by."""
    return content[:8192].decode(_marked(content) or "utf-8", "replace").lstrip()


def decoded(content: bytes, name: str, declared: str | None = None) -> tuple[str, list[Note]]:
    """What is valid UTF-8 is read as such, since exports often declare another encoding than they use."""
    encoding = _marked(content)
    try:
        return content.decode(encoding or "utf-8"), []
    except UnicodeDecodeError as error:
        if encoding:
            raise WorkbookError(
                f"{name} is damaged: it is not the {encoding} text that it claims to be"
            ) from error
    if match := _DECLARED.search(content[:8192]):
        declared = match[1].decode()
    with suppress(LookupError, UnicodeError):
        if declared and not (page := codecs.lookup(declared).name).startswith("utf"):
            return content.decode("cp1252" if page == "iso8859-1" else page), []
    texts = {page: content.decode(page, "replace") for page in _CODE_PAGES}
    page = max(texts, key=lambda page: len(_LIKELY.findall(texts[page])))
    message = f"the file is not UTF-8, and is read as {_CODE_PAGES[page]}; check the accents"
    return texts[page], [Note(message, title=name, warning=True)]


def _marked(content: bytes) -> str | None:
    encoding = next((encoding for mark, encoding in _MARKS if content.startswith(mark)), None)
    head = content[:400]
    if encoding is None and head.count(0) > len(head) / 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return encoding
