"""Coordinates that put a platform on land, or anything an ocean away from the rest."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import product

from pdp_desktop.ashore import miles_inland
from pdp_desktop.tables.inspection import Inspector
from pdp_desktop.tables.layout import FLEET, SITES
from pdp_desktop.tables.plausibility.doubt import Doubt, doubt
from solver.case import Case, Position

INLAND = 5.0  # miles: more than the chart is out by
COASTAL = 15.0  # miles from the charted coast within which a terminal lies
REGION = 700.0  # miles of empty sea that part two regions
OCEAN = 1_800.0  # miles
NOWHERE = Position(0.0, 0.0)


@dataclass(frozen=True)
class _Spot:
    kind: str  # platform or terminal; or a ship's start or end
    row: int
    name: str
    position: Position

    @property
    def is_site(self) -> bool:
        return self.kind in ("platform", "terminal")

    @property
    def fits(self) -> bool:
        """Whether such a thing could be there."""
        inland = miles_inland(self.position)
        return abs(inland) <= COASTAL if self.kind == "terminal" else inland <= INLAND


@dataclass(frozen=True)
class _Slip:
    """A way to mistype coordinates, as the change that undoes it."""

    swapped: bool
    north: int
    east: int

    def mend(self, spot: _Spot) -> _Spot | None:
        north, east = spot.position.latitude, spot.position.longitude
        north, east = (east, north) if self.swapped else (north, east)
        mended = replace(spot, position=Position(north * self.north, east * self.east))
        return mended if abs(north) <= 90 and mended.fits else None

    @property
    def cause(self) -> str:
        if self.swapped:
            signs = " and a sign is wrong" if -1 in (self.north, self.east) else ""
            return f"Latitude and longitude seem swapped{signs}"
        which = "Both signs seem" if self.north == self.east else "A sign seems"
        return f"{which} wrong (south and west are negative)"


_SLIPS = [_Slip(*way) for way in product((False, True), (1, -1), (1, -1))][1:]


@dataclass(frozen=True)
class _Finding:
    spot: _Spot
    where: str
    slip: _Slip | None = None
    remote: bool = False  # its distance from the rest is all that speaks against it


def doubt_positions(inspector: Inspector, case: Case) -> tuple[list[Doubt], set[str]]:
    """With the names of the sites in doubt."""
    spots = [_Spot(s.kind.value, i, s.name, s.position) for i, s in enumerate(case.sites) if s.position]
    for index, ship in enumerate(case.ships):
        ends = {"start": ship.start, "end": ship.end}
        spots += [_Spot(end, index, ship.name, at) for end, at in ends.items() if isinstance(at, Position)]
    causes: dict[tuple[bool, _Slip | str], list[_Finding]] = {}
    for found in _findings(tuple(spots)):
        if not (found.remote and _known_to_be_far(case, found.spot.name)):
            cause = found.slip or ("far" if found.remote else found.where)
            causes.setdefault((found.spot.is_site, cause), []).append(found)
    sites = {found.spot.name for group in causes.values() for found in group if found.spot.is_site}
    return [_told(inspector, case, group) for group in causes.values()], sites


def _known_to_be_far(case: Case, site: str) -> bool:
    given = [miles for leg, miles in case.distances.items() if site in leg and miles < float("inf")]
    return max(given, default=0) >= OCEAN


def _told(inspector: Inspector, case: Case, group: Sequence[_Finding]) -> Doubt:
    spot, slip = group[0].spot, group[0].slip
    subject = spot.name if spot.is_site else f"the {spot.kind} of {spot.name}"
    finding = f"{subject}, at {_degrees(spot.position)}, is {group[0].where}"
    meant = slip.mend(spot) if slip else None
    advice = "Check the coordinates"
    if slip and meant:
        advice = f"{slip.cause}: did you mean {_degrees(meant.position)}?"
    key = "longitude" if slip == _Slip(False, 1, -1) else "latitude"
    rows = list(dict.fromkeys(found.spot.row for found in group))
    if not spot.is_site:
        return doubt(inspector, FLEET, rows, f"{spot.kind}_{key}", finding, advice)
    measured = {found.spot.name for found in group} & {place for leg in case.estimates for place in leg}
    cargoes = (cargo.name for cargo in case.cargoes if {cargo.platform, cargo.terminal} & measured)
    return doubt(inspector, SITES, rows, key, finding, advice, cargoes)


def _degrees(position: Position) -> str:
    return f"{position.latitude + 0:.6g}, {position.longitude + 0:.6g}"


@lru_cache(maxsize=4)  # few edits move anything
def _findings(spots: tuple[_Spot, ...]) -> tuple[_Finding, ...]:
    sites = [spot for spot in spots if spot.is_site]
    if not sites:
        return ()
    if slip := _slip_of_all(sites):
        first = next(spot for spot in sites if not spot.fits)
        ships = [spot for spot in spots if not spot.is_site]
        together = [ship for ship in ships if _miles(ship, sites) <= REGION and slip.mend(ship)]
        rest = [spot for spot in sites if spot is not first]
        return tuple(_Finding(spot, _ground(spot), slip) for spot in (first, *rest, *together))
    regions = _regions(sites)
    home = max(regions, key=_standing)
    standings = {spot: (_miles(spot, sites) <= REGION, False) for spot in spots if not spot.is_site}
    for region in regions:
        # Platforms at sea with a terminal on the coast are a trade of their own.
        settled = region is home or all(_standing(region))
        standings |= dict.fromkeys(region, (settled, _standing(region)[1] <= _standing(home)[1]))
    found = {spot: _judged(spot, home, *standing) for spot, standing in standings.items()}
    # What is brought back may be the neighbour that another needs.
    back = [mended for f in found.values() if f and f.slip and (mended := f.slip.mend(f.spot))]
    for spot, finding in found.items():
        if back and not (finding and finding.slip):
            found[spot] = _judged(spot, [*home, *back], *standings[spot])
    return tuple(sorted(filter(None, found.values()), key=lambda finding: finding.spot.row))


def _slip_of_all(sites: Sequence[_Spot]) -> _Slip | None:
    """Terminals show it: one slip in a whole column takes them off the coast, and its undoing back."""
    terminals = [spot for spot in sites if spot.kind == "terminal"]
    if 2 * sum(spot.fits for spot in terminals) >= len(terminals):
        return None
    for slip in _SLIPS:
        if all(map(slip.mend, terminals)) and all(map(slip.mend, sites)):
            return slip
    return None


def _judged(spot: _Spot, home: Sequence[_Spot], settled: bool, outnumbered: bool) -> _Finding | None:
    aground = spot.kind == "platform" and not spot.fits
    if settled and not aground:
        return None
    others = [other for other in home if other is not spot]
    miles = _miles(spot, others)
    where = "on land" if aground else f"{miles:,.0f} nm from the other sites"
    if spot.position == NOWHERE:
        return _Finding(spot, "in the Gulf of Guinea, far from the other sites")
    mends = {slip: _miles(mended, others) for slip, mended in _mends(spot)}
    if mends and min(mends.values()) <= min(REGION, miles if aground else miles / 2):
        return _Finding(spot, where, min(mends, key=mends.__getitem__))
    if aground:
        return _Finding(spot, where)
    # Crude is shipped across oceans, so a far terminal on a coast, or a far ship, is no surprise.
    lost = outnumbered if spot.kind == "platform" else spot.is_site and not spot.fits
    return _Finding(spot, where, remote=True) if lost and miles >= OCEAN else None


def _mends(spot: _Spot) -> Iterator[tuple[_Slip, _Spot]]:
    return ((slip, mended) for slip in _SLIPS if (mended := slip.mend(spot)))


def _ground(spot: _Spot) -> str:
    if spot.fits:
        return "among sites that seem misplaced"
    return "far from any coast" if spot.kind == "terminal" else "on land"


def _miles(spot: _Spot, others: Sequence[_Spot]) -> float:
    return min((spot.position.miles_to(other.position) for other in others), default=float("inf"))


def _standing(region: Sequence[_Spot]) -> tuple[int, int]:
    """Its terminals on a coast, less the others since one may land there by chance; its platforms at sea."""
    terminals = sum(1 if spot.fits else -1 for spot in region if spot.kind == "terminal")
    return max(terminals, 0), sum(spot.fits for spot in region if spot.kind == "platform")


def _regions(sites: Sequence[_Spot]) -> list[list[_Spot]]:
    """Chains of sites, each within `REGION` of the next. Those in one square degree count as one."""
    squares: dict[Position, list[_Spot]] = {}
    for spot in sites:
        square = Position(round(spot.position.latitude), round(spot.position.longitude))
        squares.setdefault(square, []).append(spot)
    regions, left = [], list(squares)
    while left:
        chain = [left.pop(0)]
        for square in chain:
            near = dict.fromkeys(other for other in left if square.miles_to(other) <= REGION)
            left = [other for other in left if other not in near]
            chain += near
        regions.append([spot for square in chain for spot in squares[square]])
    return regions
