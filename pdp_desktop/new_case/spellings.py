"""Sites that may be one site, spelt in two ways."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from functools import lru_cache

from pdp_desktop.new_case.sites import position_of, uses
from pdp_desktop.spreadsheet import fold
from pdp_desktop.tables import Tables
from pdp_desktop.tables.layout import DISTANCES, SITES, Kind

_GENERIC = re.compile(r"terminal|port|porto|fpso|fso|platform|plataforma|of|d[aeo]s?")
# What tells neighbours apart, however alike the rest is.
_MARK = re.compile(r"\d+|[ivx]+|north|south|east|west|norte|sul|leste|oeste|nordeste|noroeste|sud[eo]e?ste")


@dataclass(frozen=True)
class Likeness:
    stray: str
    usual: str
    plain: bool  # they differ only in punctuation or zeros, as P50 and P-50 do


def likenesses(tables: Tables, among: list[str] | None = None) -> list[Likeness]:
    """Only those `among` the given sites may be strays."""
    used = uses(tables)
    placed = {row.name for row in tables.rows(SITES) if position_of(row)}

    def standing(name: str) -> tuple[bool, bool, int, int]:
        settled = among is not None and name not in among
        return settled, name in placed, used.get(name, Counter()).total(), len(name)

    def works(name: str) -> set[Kind]:
        return set(used.get(name, ())) - {Kind.SITE}

    found, kept = [], list[str]()
    for name in sorted(tables.names(SITES), key=standing, reverse=True):
        free = name not in placed and (among is None or name in among)
        alike = [other for other in kept if free and _alike(name, other)]
        alike = [other for other in alike if len(works(name) | works(other)) < 2]
        if len(alike) == 1:
            found.append(Likeness(name, alike[0], "".join(_parts(name)) == "".join(_parts(alike[0]))))
        else:
            kept.append(name)
    return found


def with_sites_merged(tables: Tables, stray: str, usual: str) -> Tables:
    """Whatever names the stray names the usual site instead, whose own matrix cells win."""
    sites, before = tables.rows(SITES), tables.matrices
    lost = next(row for row in sites if row.name == stray)
    idle = not set(uses(tables).get(usual, ())) - {Kind.SITE}  # so its type was a guess
    tables = tables.with_rows(SITES, (row for row in sites if row.name != usual)).renamed(SITES, stray, usual)
    matrices = {
        name: {**cells, **{pair: value for pair, value in before[name].items() if stray not in pair}}
        for name, cells in tables.matrices.items()
    }
    matrices[DISTANCES.name].pop((usual, usual), None)
    typed = {key: value for key, value in lost.cells.items() if idle and key in ("kind", "berths")}
    rows = (replace(r, cells={**r.cells, **typed}) if r.name == usual else r for r in sites if r is not lost)
    return replace(tables, matrices=matrices).with_rows(SITES, rows)


@lru_cache(maxsize=4096)
def _parts(name: str) -> tuple[str, ...]:
    return tuple(part.lstrip("0") or "0" for part in re.findall(r"\d+|[^\W\d_]+", fold(name)))


@lru_cache(maxsize=4096)
def telling_words(name: str) -> tuple[str, ...]:
    """Without such as "Terminal de"."""
    return tuple(part for part in _parts(name) if not _GENERIC.fullmatch(part)) or _parts(name)


def _alike(one: str, other: str) -> bool:
    words, others = sorted((telling_words(one), telling_words(other)), key=len)
    if [word for word in words if word.isdigit()] != [word for word in others if word.isdigit()]:
        return False
    if "".join(words) == "".join(others):
        return True
    if len(words) < len(others):  # "Angra" for "Angra dos Reis"
        whole = max(_parts(one), _parts(other), key=len)
        cut = whole[: len(words)] == words and bool(_GENERIC.fullmatch(whole[len(words)]))
        return cut and len("".join(words)) > 3
    differing = [(a, b) for a, b in zip(words, others, strict=True) if a != b]
    if len(differing) > 1 or all(_MARK.fullmatch(word) for word in differing[0]):
        return False
    short, long = sorted(differing[0], key=len)
    if long.startswith(short) and words[-1] not in differing[0] and words[-1].isalpha():  # "S. Sebastião"
        return True
    return len(short) > 3 and SequenceMatcher(None, short, long).ratio() >= 0.8
