"""Any name as ReportLab's markup, in fonts that have its letters."""

import os
import unicodedata
from functools import cache
from html import escape
from itertools import groupby
from pathlib import Path

import reportlab
from reportlab.pdfbase.pdfmetrics import registerFont
from reportlab.pdfbase.ttfonts import TTFError, TTFont

# ReportLab's own Vera has the letters of western Europe. Others are looked for in these fonts of the system.
_FALLBACKS = (
    "DejaVuSans.ttf", "NotoSans-Regular.ttf", "LiberationSans-Regular.ttf", "arial.ttf", "Arial Unicode.ttf",
    "msyh.ttc", "msgothic.ttc", "malgun.ttf", "DroidSansFallbackFull.ttf", "wqy-microhei.ttc",
)  # fmt: skip
FONT_FOLDERS = [
    Path(os.environ.get("WINDIR", "C:/Windows"), "Fonts"),
    Path("/usr/share/fonts"),
    Path("/System/Library/Fonts"),
]


@cache
def _font(path: Path) -> TTFont | None:
    try:
        font = TTFont(f"pdp-{path.stem.replace(' ', '')}", str(path))
    except (TTFError, OSError):  # one that may not be embedded, too
        return None
    registerFont(font)
    return font


def own_font(bold: bool = False) -> TTFont:
    path = Path(reportlab.__file__).with_name("fonts") / ("VeraBd.ttf" if bold else "Vera.ttf")
    if (font := _font(path)) is None:
        raise FileNotFoundError(f"this installation lacks the font {path}")
    return font


class Lettering:
    def __init__(self) -> None:
        self.missing: set[str] = set()  # letters that no font has, which are written by their number
        self._fonts: dict[str, str | None] = {}
        self._installed: list[Path] | None = None

    def markup(self, text: str) -> str:
        lines = (" ".join(line.split()) for line in unicodedata.normalize("NFC", text).splitlines())
        return "<br/>".join("".join(self._runs(line)) for line in lines)

    def _runs(self, line: str) -> list[str]:
        runs = []
        for font, letters in groupby(line, self._font_of):
            run = "".join(letters)
            if font is None:
                self.missing.update(run)
                run = "".join(f"[U+{ord(letter):04X}]" for letter in run)
            runs.append(f'<font name="{font}">{escape(run)}</font>' if font else escape(run))
        return runs

    def _font_of(self, letter: str) -> str | None:
        """Blank for our own font."""
        if letter not in self._fonts:
            self._fonts[letter] = "" if _has(own_font(), letter) else self._fallback(letter)
        return self._fonts[letter]

    def _fallback(self, letter: str) -> str | None:
        if unicodedata.bidirectional(letter) in ("R", "AL"):  # it would be set backwards, and unjoined
            return None
        if self._installed is None:
            found = {path.name: path for folder in FONT_FOLDERS for path in folder.rglob("*.tt[fc]")}
            self._installed = [found[name] for name in _FALLBACKS if name in found]
        return next((f.fontName for f in map(_font, self._installed) if f and _has(f, letter)), None)


def _has(font: TTFont, letter: str) -> bool:
    return bool(font.face.charToGlyph.get(ord(letter)))
