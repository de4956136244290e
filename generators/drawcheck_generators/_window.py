"""What the Poisson and binomial methods share: probabilities that never underflow."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from drawcheck_generators import _guide
from drawcheck_generators._arrays import Floats, Integers

MOST_VARIANCE = 1e10  # a window then holds two million values
NEGLIGIBLE = 1e-20  # of the mode's probability; a uniform moves in steps of 1e-16
LOG_TINY = -500.0
TINY = math.exp(LOG_TINY)


class Zero(NamedTuple):
    """Where a search from 0 begins: p(0) = term * TINY**owed, which may be less than any float."""

    term: float
    owed: int
    last: int


class Mode(NamedTuple):
    """Where a search from the mode begins, and the values at which it must stop."""

    mode: int
    term: float  # p(mode)
    total: float  # p(0) + … + p(mode)
    first: int
    last: int


@dataclass(frozen=True)
class Window:
    """The values around the mode that hold all the probability which a uniform can resolve."""

    values: Integers
    probs: Floats
    mode: int

    def from_zero(self, log_p0: float) -> Zero:
        owed, rest = divmod(log_p0, LOG_TINY)
        return Zero(math.exp(rest), int(owed), int(self.values[-1]))

    def from_mode(self) -> Mode:
        first, last = int(self.values[0]), int(self.values[-1])
        lower = self.probs[: self.mode - first + 1]
        return Mode(self.mode, float(lower[-1]), float(lower.sum()), first, last)

    def guide(self) -> _guide.Guide:
        return _guide.build(self.values, self.probs)

    def visits(self) -> dict[int, float]:
        """The law of |value − mode| + 1, the number of values that a search from the mode sees."""
        by_distance = np.bincount(np.abs(self.values - self.mode), self.probs)
        return dict(enumerate(by_distance.tolist(), start=1))


def around(
    mode: int, variance: float, ratio: Callable[[Integers], Floats], top: float = math.inf
) -> Window:
    """The window of a law on 0..top with p(i+1) = p(i) ratio(i).

    Terms are built outward from 1 at the mode and divided by their sum, which needs no factorial
    and keeps its digits where exp(log p) would lose them.
    """
    reach = int(10 * math.sqrt(variance)) + 40
    values = np.arange(max(mode - reach, 0), int(min(mode + reach, top)) + 1)
    below = np.cumprod(1 / ratio(values[values < mode][::-1]))[::-1]
    above = np.cumprod(ratio(values[values > mode] - 1))
    terms = np.concatenate([below, [1.0], above])
    kept = terms > NEGLIGIBLE
    return Window(values[kept], terms[kept] / terms.sum(), mode)
