"""Proposing positions from the offline list of ports."""

import csv
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache

from pdp_desktop.assets import resource
from pdp_desktop.new_case.sites import position_of, with_position
from pdp_desktop.new_case.spellings import telling_words
from pdp_desktop.tables import BLANK, PROPOSED, OwnCell, Tables, proposal_text
from pdp_desktop.tables.layout import SITES
from solver.case import Position

SAME_PORT = 30.0  # miles
NEIGHBOURING = 600.0
SAME_COAST = 2000.0


@dataclass(frozen=True)
class Port:
    name: str
    country: str
    position: Position

    def __str__(self) -> str:
        return f"{self.name}, {self.country}"


# Brazil's crude terminals, which the list lacks or knows by their towns. The positions are approximate.
_TERMINALS = {
    Port("São Sebastião", "Brazil", Position(-23.81, -45.38)): ("Tebar", "Almirante Barroso"),
    Port("Angra dos Reis", "Brazil", Position(-23.07, -44.24)): ("Tebig", "Angra"),
    Port("Madre de Deus", "Brazil", Position(-12.77, -38.64)): ("Temadre",),
    Port("Tramandaí", "Brazil", Position(-30.03, -50.08)): ("Tedut", "Osório"),
    Port("São Francisco do Sul", "Brazil", Position(-26.22, -48.41)): ("Tefran",),
    Port("Ilha d'Água", "Brazil", Position(-22.82, -43.15)): ("Ilha da Água",),
    Port("Porto do Açu", "Brazil", Position(-21.81, -40.98)): (),
}


@dataclass(frozen=True)
class Proposal:
    port: Port | None  # None where the name alone would be a guess
    namesakes: tuple[Port, ...]  # every port of that name


def proposals(tables: Tables) -> dict[str, Proposal]:
    """For the sites without a position that are named as some port is.

    A port far from all the other sites is only offered: the list may lack the one that is meant, and an oil
    field may be named after a town abroad. One of several namesakes needs a neighbour that is sure.
    """
    sites = [row for row in tables.rows(SITES) if row.name]
    named = {row.name: _named(row.name) for row in sites if not {"latitude", "longitude"} & row.cells.keys()}
    placed = [at for row in sites if (at := position_of(row))]
    sole = [ports[0] for ports in named.values() if len(ports) == 1]

    def is_likely(name: str, port: Port) -> bool:
        if len(named[name]) > 1:
            compatriots = [other.position for other in sole if other.country == port.country]
            return _is_near(port, compatriots, SAME_COAST) or _is_near(port, placed, NEIGHBOURING)
        others = [p.position for other, ports in named.items() if other != name for p in ports] + placed
        return _is_near(port, others, SAME_COAST) if others else name not in tables.platforms()

    likely = {name: [port for port in ports if is_likely(name, port)] for name, ports in named.items()}
    return {
        name: Proposal(ports[0] if len(ports) == 1 else None, named[name])
        for name, ports in likely.items()
        if named[name]
    }


def _is_near(port: Port, others: Iterable[Position], miles: float) -> bool:
    return any(port.position.miles_to(other) < miles for other in others)


def with_proposals_marked(tables: Tables, proposed: Mapping[str, Port]) -> Tables:
    """For a workbook that nobody has looked at yet: each stays a warning until its mark is deleted."""
    for name, port in proposed.items():
        tables = with_position(tables, name, port.position)
    marks = {name: OwnCell(proposal_text(str(port), port.position)) for name, port in proposed.items()}
    rows = (
        replace(row, own={**row.own, PROPOSED: marks.get(row.name) or row.own.get(PROPOSED, BLANK)})
        for row in tables.rows(SITES)
    )
    return tables.with_rows(SITES, rows) if proposed else tables


def _named(name: str) -> tuple[Port, ...]:
    """ "Santos (SP)" is Santos, and "Cartagena, Spain" the one in Spain."""
    stem, *rest = re.split(r" ?[,(/] ?| - ", name, maxsplit=1)
    ports = _ports().get(_key(name)) or _ports().get(_key(stem), [])
    if rest and _key(rest[0]) in _countries():
        return tuple(port for port in ports if _key(port.country) == _key(rest[0]))
    return tuple(ports)


def _key(name: str) -> str:
    return "".join(telling_words(name))


@cache
def _countries() -> set[str]:
    return {_key(port.country) for ports in _ports().values() for port in ports}


@cache
def _ports() -> dict[str, list[Port]]:
    with resource("ports.csv").open(encoding="utf-8", newline="") as file:
        listed = [
            Port(line["name"], line["country"], Position(float(line["latitude"]), float(line["longitude"])))
            for line in csv.DictReader(file)
        ]
    found: dict[str, list[Port]] = {}
    for port in (*_TERMINALS, *listed):
        for name in {port.name, re.split(r" ?[,(/]", port.name)[0], *_TERMINALS.get(port, ())}:
            same = found.setdefault(_key(name), [])
            if all(port.position.miles_to(other.position) > SAME_PORT for other in same):
                same.append(port)
    found.pop("", None)
    return found
