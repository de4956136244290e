"""A rough look at whether numbers could be draws of the law, to choose between two readings.

It only ever tells gross misfits. The verdict is left to the checks.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from drawcheck.arrays import Array

if TYPE_CHECKING:  # reading needs no SciPy
    from drawcheck.laws.law import Law

_NEVER = 1e-9  # a tail this thin is as good as empty, in the few hundred values that we look at
# By the Dvoretzky–Kiefer–Wolfowitz bound, n draws stray this / √n from their cdf once in 10^13.
_STRAY = 4


@dataclass(frozen=True)
class Fit:
    cdf: Callable[[Array], Array]  # P(X ≤ x), for finite doubles
    words: Mapping[str, int] = field(default_factory=dict)  # outcomes that are words, with codes

    @classmethod
    def of_words(cls, words: Collection[str]) -> "Fit":
        """Codes are negative, so that no index or count could be one."""
        codes = {word: code for code, word in enumerate(sorted(words), -len(words))}
        return cls(lambda x: np.where(x < -0.5, 0.5, 1.0), codes)

    @classmethod
    def of(cls, law: "Law") -> "Fit":
        def cdf(x: Array) -> Array:
            after = np.floor(x) - law.origin + 1 if law.integer else np.nextafter(x, np.inf)
            inside = (after > law.low) & (after <= law.high)
            chances = (after > law.high).astype(float)
            chances[inside] = law.below(after[inside])
            return chances

        return cls(cdf)

    def possible(self, values: ArrayLike) -> Array:
        """For each value, whether the law reaches that far."""
        below, up_to = self._places(values)
        return (up_to > _NEVER) & (below < 1 - _NEVER)

    def could_be_draws(self, values: ArrayLike) -> bool:
        return self.stray(values) < _STRAY and bool(self.possible(values).mean() > 0.9)

    def stray(self, values: ArrayLike, counts: Array | None = None) -> float:
        """Kolmogorov and Smirnov's distance from the law, times √n."""
        below, up_to = self._places(values)
        order = np.argsort(below + up_to)
        steps = np.append(0, np.cumsum(np.ones(len(order)) if counts is None else counts[order]))
        shares = steps / steps[-1]
        gap = max((shares[1:] - up_to[order]).max(), (below[order] - shares[:-1]).max())
        return float(gap * np.sqrt(steps[-1]))

    def _places(self, values: ArrayLike) -> tuple[Array, Array]:
        """P(X < x) and P(X ≤ x). NaN and infinities lie above all else."""
        with np.errstate(all="ignore"):
            x = np.asarray(values, np.float64)
            finite = np.abs(x) < 1e300
            x = np.where(finite, x, 0)
            below, up_to = self.cdf(np.nextafter(x, -np.inf)), self.cdf(x)
        return np.where(finite, below, 1), np.where(finite, up_to, 1)


class _OfReference(Fit):
    def could_be_draws(self, values: ArrayLike) -> bool:
        """A few draws are of no use against a reference, so a few large numbers are counts."""
        return np.size(values) >= 100 or bool(np.sum(values) < 1000)


OF_REFERENCE = _OfReference(lambda x: np.full(np.shape(x), 0.5))  # under which all is possible
