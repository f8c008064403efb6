"""Reads the ship-routing instances of Hemmati, Hvattum, Fagerholt and Norstad (INFOR 52(1), 2014)."""

import codecs
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path

from solver.case import Cargo, Case, Charge, Place, Ship, Site, SiteKind, Tariff, Window
from solver.plan import Action, Stop

EPOCH = datetime(2000, 1, 1)  # an instance counts hours; this is its hour 0
LAST_HOUR = 1_000_000


class HemmatiError(ValueError):
    """The message names the file, the line and the cause."""


def is_hemmati(path: Path) -> bool:
    """Whether the file is text whose first entry is a lone number, the count of ports."""
    try:
        with path.open("rb") as file:
            return next(_entries(file.read(65536)), (0, ""))[1].isdecimal()
    except OSError:
        return False


def read_hemmati(path: Path) -> Case:
    try:
        lines = _Lines(path.name, path.read_bytes())
    except OSError as error:
        raise HemmatiError(f"{path.name}: {error.strerror}") from error

    (port_count,) = lines.take("the number of ports", 1)
    lines.within("the number of ports", port_count, 10_000)
    (ship_count,) = lines.take("the number of ships", 1)
    ships = []
    for number in range(1, ship_count + 1):
        _, port, hour, capacity = lines.take(f"ship {number}", 4, first=number)
        start = lines.within("port", port, port_count)
        ships.append(Ship(str(number), capacity, 0.0, 0.0, False, start, lines.moment(hour)))

    (cargo_count,) = lines.take("the number of cargoes", 1)
    may_carry = {}
    for number, ship in enumerate(ships, 1):
        listed = lines.take(f"the cargoes that ship {number} may carry", first=number)[1:]
        may_carry[ship.name] = {lines.within("cargo", cargo, cargo_count) for cargo in listed}

    cargoes = []
    for number in range(1, cargo_count + 1):
        _, origin, destination, size, spot, *hours = lines.take(f"cargo {number}", 9, first=number)
        cargoes.append(
            Cargo(
                str(number),
                lines.within("port", origin, port_count),
                lines.within("port", destination, port_count),
                size,
                lines.window(*hours[:2]),
                0.0,
                lines.window(*hours[2:]),
                0.0,
                spot_cost=spot,
                barred_ships=frozenset(ship for ship, names in may_carry.items() if str(number) not in names),
            )
        )

    # Every line is checked, but only the ports in use are kept: the rest would be sent to the solver too.
    used = {cargo.platform for cargo in cargoes} | {cargo.terminal for cargo in cargoes}
    ports = [str(number) for number in range(port_count + 1)]
    legs: list[dict[tuple[Place, Place], Charge]] = [{} for _ in ships]
    charges: dict[tuple[int, int], Charge] = {}
    seen: set[tuple[int, ...]] = set()
    for _ in range(ship_count * port_count**2):
        number, origin, destination, duration, cost = lines.take("a leg", 5, least=-1)
        if not (0 < number <= ship_count and 0 < origin <= port_count and 0 < destination <= port_count):
            raise lines.fault("this leg names a ship or a port that does not exist")
        lines.once(seen, (number, origin, destination))
        if ports[destination] in used and duration >= 0 and cost >= 0:  # -1: not for this ship
            if (duration, cost) not in charges:
                charges[duration, cost] = Charge(duration, cost)
            legs[number - 1][ports[origin], ports[destination]] = charges[duration, cost]

    handling: list[dict[Stop, Charge]] = [{} for _ in ships]
    for _ in range(ship_count * cargo_count):
        number, cargo, *figures = lines.take("a cargo's handling", 6, least=-1)
        lines.once(seen, (number, cargo))
        carrier, name = lines.within("ship", number, ship_count), lines.within("cargo", cargo, cargo_count)
        if name in may_carry[carrier]:
            if min(figures) < 0:
                raise lines.fault(
                    f"ship {carrier} may carry cargo {name}, but has no handling figures for it"
                )
            handling[number - 1][Stop(name, Action.LOAD)] = Charge(*figures[:2])
            handling[number - 1][Stop(name, Action.DISCHARGE)] = Charge(*figures[2:])
    lines.finish()

    return Case(
        tuple(ships),
        tuple(cargoes),
        tuple(Site(port, SiteKind.PORT) for port in ports[1:]),
        tariffs={ship.name: Tariff(legs[k], handling[k]) for k, ship in enumerate(ships)},
    )


def _entries(content: bytes) -> Iterator[tuple[int, str]]:
    """The lines that hold data, by number. Only comments are ever other than ASCII."""
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = content.decode("utf-16" if wide else "utf-8-sig", errors="replace")
    for number, line in enumerate(text.splitlines(), 1):
        if (entry := line.strip().rstrip(",")) and entry[0] not in "#%":
            yield number, entry


class _Lines:
    def __init__(self, file_name: str, content: bytes) -> None:
        self._file_name, self._entries, self._number = file_name, _entries(content), 0

    def take(
        self, what: str, count: int | None = None, first: int | None = None, least: int = 0
    ) -> list[int]:
        try:
            self._number, entry = next(self._entries)
            values = list(map(int, entry.split(",")))
        except StopIteration:
            raise self.fault(f"the file ends before {what}") from None
        except ValueError:
            raise self.fault(f"expected whole numbers for {what}, found {entry[:60]!r}") from None
        if count not in (None, len(values)) or first not in (None, values[0]):
            numbers = f" in {count} numbers" if count else ""
            raise self.fault(f"expected {what}{numbers}, found {entry[:60]!r}")
        if min(values) < least:
            raise self.fault(f"{what} has a negative figure, {min(values)}")
        return values

    def within(self, what: str, number: int, count: int) -> str:
        if not 0 < number <= count:
            raise self.fault(f"{what} must be from 1 to {count}, found {number}")
        return str(number)

    def moment(self, hour: int) -> datetime:
        if hour > LAST_HOUR:
            raise self.fault(f"hour {hour} is beyond the limit of {LAST_HOUR:,}")
        return EPOCH + timedelta(hours=hour)

    def window(self, opens: int, closes: int) -> Window:
        if closes < opens:
            raise self.fault(f"a window closes at hour {closes}, before it opens at hour {opens}")
        return Window(self.moment(opens), self.moment(closes))

    def once(self, seen: set[tuple[int, ...]], key: tuple[int, ...]) -> None:
        if key in seen:
            raise self.fault("this entry repeats an earlier one")
        seen.add(key)

    def finish(self) -> None:
        for number, entry in self._entries:
            self._number = number
            raise self.fault(f"expected the end of the file, found {entry[:60]!r}")

    def fault(self, cause: str) -> HemmatiError:
        return HemmatiError(f"{self._file_name} line {self._number}: {cause}")
