"""A plan sailed many times at once, with longer legs and handling. NumPy runs across the sailings."""

import zlib
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from solver.case import TOLERANCE, Downtime, Settings
from solver.planning.margins.knock_on import Appointment, causes_first
from solver.verdict import Call

Stretches = Callable[[Appointment], NDArray[np.float64]]  # two rows of factors: the leg's, the handling's


def random_stretches(settings: Settings, seed: int, runs: int) -> Stretches:
    """Drawn by name, so that a stop has the same luck in every plan, whatever the order of the rows."""
    least, most = sorted((1 + settings.least_delay / 100, 1 + settings.most_delay / 100))

    def draw(made: Appointment) -> NDArray[np.float64]:
        match made.what:
            case Call(stop=stop):
                name = f"{stop.action} {stop.cargo}"
            case Downtime(begins=begins):
                name = f"dock {made.ship} {begins:%Y-%m-%d}"
            case None:
                name = f"finish {made.ship}"
        luck = np.random.default_rng([seed, zlib.crc32(name.encode(errors="replace"))])
        return luck.uniform(least, most, (2, runs))

    return draw


def sail(
    every: Sequence[Appointment], stretches: Stretches
) -> Iterator[tuple[Appointment, NDArray[np.float64]]]:
    """Each appointment with its start in every run. One that is missed is still kept, late."""
    awaited = Counter(other for made in every for other in (made.previous, made.behind) if other)
    ends: dict[Appointment, NDArray[np.float64]] = {}

    def end_of(made: Appointment) -> NDArray[np.float64]:
        awaited[made] -= 1
        return ends[made] if awaited[made] else ends.pop(made)

    for made in causes_first(every):
        leg, handling = stretches(made)
        departure = end_of(made.previous) if made.previous else made.departure
        start, hours = np.maximum(departure + made.sailing * leg, made.start), made.hours * handling
        if made.behind:
            start = np.maximum(start, end_of(made.behind) - made.overlap)
        for begins, reopens in made.closures:
            start[(start < reopens) & (start + hours > begins + TOLERANCE)] = reopens
        if awaited[made]:
            ends[made] = np.maximum(start + hours, made.resumes)
        yield made, start


def chances(
    every: Sequence[Appointment], settings: Settings, seed: int, runs: int
) -> tuple[dict[Appointment, float], float]:
    """That of missing each appointment, and that of missing no window."""
    found, spoilt = {}, np.zeros(runs, bool)
    for made, start in sail(every, random_stretches(settings, seed, runs)):
        missed = start > made.due + TOLERANCE
        found[made] = int(np.count_nonzero(missed)) / runs
        if isinstance(made.what, Call):
            spoilt |= missed
    return found, (runs - int(np.count_nonzero(spoilt))) / runs
