"""Matching names and headings whatever their case, accents and spacing."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad"))
# Word and Excel swap these in as one types.
_PLAIN = str.maketrans("’‘´`“”‐‑–—−", "''''\"\"-----")


def trim(text: str) -> str:
    return text.translate(INVISIBLE).strip()


@lru_cache(maxsize=65_536)
def fold(text: str) -> str:
    letters = unicodedata.normalize("NFKD", trim(text).translate(_PLAIN).casefold())
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())


def squash(text: str) -> str:
    """A heading's letters and digits alone."""
    return "".join(c for c in fold(text) if c.isalnum())


@lru_cache(maxsize=65_536)
def _bare(name: str) -> str:
    return re.sub(r"(?<!\d)0+(?=\d)", "", squash(name))


class Names:
    """The names of one list, to look up as they are typed elsewhere."""

    def __init__(self, names: Iterable[str]) -> None:
        self._folded: dict[str, str] = {}
        self._numbered: dict[str, list[str]] = {}
        for name in names:
            self._folded.setdefault(fold(name), name)
            if name.isdecimal():
                self._numbered.setdefault(name.lstrip("0"), []).append(name)

    def find(self, typed: str) -> str | None:
        if (name := self._folded.get(fold(typed))) is not None:
            return name
        # Excel turns 007 into 7 in one cell and not in the next.
        same = self._numbered.get(typed.lstrip("0"), []) if typed.isdecimal() else []
        return same[0] if len(same) == 1 else None

    def nearest(self, typed: str, cutoff: float = 0.6) -> str | None:
        close = difflib.get_close_matches(fold(typed), self._folded, 1, cutoff)
        return self._folded[close[0]] if close else None

    def hint(self, typed: str) -> str:
        bare = _bare(typed)  # "nt 1" means NT-01, though NT-21 is as near by its letters
        nearest = next((name for name in self._folded.values() if _bare(name) == bare), self.nearest(typed))
        return f'; did you mean "{nearest}"?' if nearest else ""
