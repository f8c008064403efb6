"""One cause that keeps many cargoes off every ship, and the one change that lifts it."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from solver.case import Case
from solver.planning.fitting.obstacles import Obstacles
from solver.planning.why.remedies import Remedy
from solver.verdict import Breach, Rule
from solver.wording import listed

FEWEST_MENDED = 2
FEWEST_ALIKE = 4  # where no change is known, a few cargoes are clearer with a reason each
MOST_NAMED, MOST_ON_A_BUTTON = 6, 3

Barred = Mapping[str, Sequence[Breach]]  # by cargo, what stands in the way on each ship


@dataclass(frozen=True)
class Mend:
    remedy: Remedy
    text: str
    case: Case  # with the change made


@dataclass(frozen=True)
class CommonBar:
    cargoes: tuple[str, ...]
    cause: str
    mends: tuple[Mend, ...] = ()  # any one of them gives each cargo a ship; the likeliest is first

    @property
    def text(self) -> str:
        mend = f" To mend it: {_lower(self.mends[0].text)}." if self.mends else ""
        return (
            f"No ship can carry {len(self.cargoes):,} cargoes ({_named(self.cargoes)}): {self.cause}.{mend}"
        )


class _Trial(NamedTuple):
    cause: str
    mends: list[Mend]


def common_bars(case: Case) -> list[CommonBar]:
    """No cargo is in two of them."""
    obstacles = Obstacles(case)
    barred = {
        cargo.name: [breach for ship in case.ships if (breach := obstacles.between(cargo, ship))]
        for cargo in case.cargoes
        if case.ships and all(obstacles.between(cargo, ship) for ship in case.ships)
    }
    found = []
    for rule, trial in _TRIALS:
        while bar := _mended(case, barred, rule, trial):
            found.append(bar)
            barred = {name: breaches for name, breaches in barred.items() if name not in bar.cargoes}
    return found + list(_alike(barred))


def _mended(
    case: Case, barred: Barred, rule: Rule, trial: Callable[[Case, list[Breach]], _Trial]
) -> CommonBar | None:
    def tried(names: Iterable[str]) -> _Trial:
        return trial(case, [breach for name in names for breach in barred[name] if breach.rule is rule])

    suspects = [name for name, breaches in barred.items() if any(b.rule is rule for b in breaches)]
    if len(suspects) < FEWEST_MENDED:
        return None
    cargoes = max((_freed(mend.case, suspects) for mend in tried(suspects).mends), key=len, default=())
    if len(cargoes) < FEWEST_MENDED:
        return None
    cause, mends = tried(cargoes)  # no wider than these cargoes need
    mends = [mend for mend in mends if _freed(mend.case, cargoes) == cargoes]
    return CommonBar(cargoes, cause, tuple(mends)) if mends else None


def _freed(case: Case, names: Iterable[str]) -> tuple[str, ...]:
    obstacles = Obstacles(case)
    return tuple(n for n in names if not all(obstacles.between(case.cargo[n], ship) for ship in case.ships))


def _no_dp(case: Case, breaches: list[Breach]) -> _Trial:
    breaches = [breach for breach in breaches if (breach.ship, breach.site) not in case.dp_limits]
    if not breaches:
        return _Trial("", [])
    ships, sites = _ships(case, breaches), _sites(breaches)
    on_ships = replace(case, ships=tuple(replace(s, dp=s.dp or s.name in ships) for s in case.ships))
    at_sites = replace(case, sites=tuple(replace(s, dp=s.dp or s.name in sites) for s in case.sites))
    whom = "every ship" if len(ships) == len(case.ships) else _few(ships, "ships")
    mends = [
        Mend(Remedy.DP, f"Tick DP for {_few(sites, 'platforms')}", at_sites),
        Mend(Remedy.DP, f"Tick DP for {whom}", on_ships),
    ]
    lack = f"{_named(sites)} {'has' if len(sites) == 1 else 'have'} none"
    if any(ship.dp for ship in case.ships):
        return _Trial(
            f"loading needs DP on the ship or the platform; {lack}, and no ship with DP can go", mends
        )
    return _Trial(f"loading needs DP on the ship or the platform; no ship has it, and {lack}", mends[::-1])


def _dp_matrix(case: Case, breaches: list[Breach]) -> _Trial:
    pairs = {(breach.ship, breach.site) for breach in breaches} & case.dp_limits.keys()
    sites = _sites(breach for breach in breaches if (breach.ship, breach.site) in pairs)
    limits = {pair: limit for pair, limit in case.dp_limits.items() if pair not in pairs}
    text = f"Clear each no at {_few(sites, 'platforms')} in the DP matrix"
    mend = Mend(Remedy.DP, text, replace(case, dp_limits=limits))
    return _Trial(f"the DP matrix says no at {_named(sites)}", [mend] if pairs else [])


def _a_matrix(case: Case, breaches: list[Breach]) -> _Trial:
    # A site that is closed to some ships only is meant to be.
    sites = [s for s in _sites(breaches) if all((ship.name, s) in case.forbidden for ship in case.ships)]
    lifted = replace(case, forbidden=frozenset(pair for pair in case.forbidden if pair[1] not in sites))
    mend = Mend(Remedy.A, f"Lift the bars at {_few(sites, 'sites')} in A", lifted)
    return _Trial(f"A bars every ship from {_named(sites)}", [mend] if sites else [])


def _out_of_service(case: Case, breaches: list[Breach]) -> _Trial:
    back = replace(case, ships=tuple(replace(ship, out_of_service=False) for ship in case.ships))
    whole = all(ship.out_of_service for ship in case.ships)
    mend = Mend(Remedy.IN_SERVICE, "Return every ship to service", back)
    return _Trial("every ship is out of service", [mend] if whole else [])


def _buffer(case: Case, breaches: list[Breach]) -> _Trial:
    hours, cleared = case.settings.buffer, replace(case, settings=replace(case.settings, buffer=0.0))
    mend = Mend(Remedy.BUFFER, "Clear the buffer in Settings", cleared)
    return _Trial(f"none is in time with the buffer of {hours:g} h", [mend] if hours else [])


_TRIALS = (
    (Rule.OUT_OF_SERVICE, _out_of_service),
    (Rule.DP, _no_dp),
    (Rule.DP, _dp_matrix),
    (Rule.A, _a_matrix),
    (Rule.BUFFER, _buffer),
)


def _alike(barred: Barred) -> Iterator[CommonBar]:
    by_rules: dict[frozenset[Rule], list[str]] = {}
    for name, breaches in barred.items():
        by_rules.setdefault(frozenset(breach.rule for breach in breaches), []).append(name)
    for names in by_rules.values():
        if len(names) >= FEWEST_ALIKE:
            nearest = {b.rule: b.message for b in sorted(barred[names[0]], key=lambda b: -b.excess)}
            yield CommonBar(
                tuple(names), f"the same rules bar each. For {names[0]}: {'; '.join(nearest.values())}"
            )


def _ships(case: Case, breaches: Iterable[Breach]) -> list[str]:
    named = {breach.ship for breach in breaches}
    return [ship.name for ship in case.ships if ship.name in named]


def _sites(breaches: Iterable[Breach]) -> list[str]:
    return sorted({breach.site for breach in breaches if breach.site})


def _named(names: Sequence[str]) -> str:
    more = [f"{len(names) - MOST_NAMED:,} more"] if len(names) > MOST_NAMED + 1 else []
    return listed([*names[:MOST_NAMED], *more] if more else names) if names else ""


def _few(names: Sequence[str], plural: str) -> str:
    """Short enough for a button."""
    return _named(names) if len(names) <= MOST_ON_A_BUTTON else f"the {len(names):,} {plural} concerned"


def _lower(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:]
