"""How many cargoes may be left out at each price that means "never".

The linear relaxation would leave out a fraction of one, and be far too low. So each set of whole numbers
gets a tree of its own, in which those prices are a constant. Ranges of numbers are split until they are
single, best bound first.
"""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from solver.engine.incumbent import Incumbent
from solver.engine.network import Floats
from solver.engine.prices import DWARFS
from solver.routes.relaxation.master import UNITS, Terms
from solver.routes.shortfall import cutoff_for


@dataclass(frozen=True, order=True)
class Quota:
    bound: float
    ranges: tuple[tuple[int, int], ...] = field(compare=False)  # [step] the least and the most left out

    @classmethod
    def unlimited(cls, incumbent: Incumbent) -> "Quota":
        return cls(0.0, tuple((0, int(count)) for count in incumbent.prices.above.sum(axis=1)))

    @property
    def single(self) -> bool:
        return all(least == most for least, most in self.ranges)

    def affordable(self, incumbent: Incumbent) -> "Quota | None":
        """Less the numbers that alone cost as much as the best plan; None if nothing is left."""
        cutoff, steps = incumbent.cutoff(incumbent.result.shortfall), incumbent.prices.steps.tolist()
        paid = sum(step * least for step, (least, _) in zip(steps, self.ranges, strict=True))
        if max(paid, self.bound) >= cutoff - incumbent.noise:
            return None
        ranges = zip(steps, self.ranges, strict=True)
        narrowed = tuple(
            (least, min(most, least + int((cutoff - paid) // step))) for step, (least, most) in ranges
        )
        return Quota(max(paid, self.bound), narrowed)

    def terms(self, incumbent: Incumbent, typical_cost: float) -> Terms:
        """Beyond the least of a range, only part of the step is charged, to keep the LP's costs small."""
        a, prices, shortfall = incumbent.network.arrays, incumbent.prices, incumbent.result.shortfall
        least, most = np.array(self.ranges, np.float64).reshape(-1, 2).T
        charged = np.where(least < most, np.minimum(prices.steps, DWARFS * typical_cost), 0.0)
        offset = float((prices.steps - charged) @ least)
        leave_cost = prices.rest + charged @ prices.above
        may_leave = (leave_cost <= incumbent.cutoff(shortfall) - offset) & ~prices.above[most == 0].any(
            axis=0
        )
        counted = np.vstack([a.mandatory & (a.bound_to < 0), prices.above])
        return Terms(
            leave_cost * may_leave,
            may_leave,
            counted,
            np.append(shortfall, most),
            typical_cost / UNITS,
            offset,
        )

    def split(self, bound: float, counts: Floats) -> list["Quota"]:
        """The first range that is not single: round the number that the relaxation leaves out."""
        step = next(step for step, (least, most) in enumerate(self.ranges) if least < most)
        least, most = self.ranges[step]
        likely = min(max(math.ceil(counts[step] - 1e-4), least), most)
        return [
            replace(
                self,
                bound=max(self.bound, bound),
                ranges=(*self.ranges[:step], part, *self.ranges[step + 1 :]),
            )
            for part in ((likely, likely), (least, likely - 1), (likely + 1, most))
            if part[0] <= part[1]
        ]


def cutoff_on(terms: Terms, incumbent: Incumbent) -> float:
    """The bound, without the offset, at which plans on these terms are of no more use."""
    result = incumbent.result
    if terms.counting:
        return cutoff_for(result.left_out, terms)
    ceiling = incumbent.network.ceiling(terms.leave_cost)
    return ceiling if result.cost is None else min(result.cost - terms.offset - incumbent.noise, ceiling)
