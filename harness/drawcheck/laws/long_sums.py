"""Laws of sums so long that their normal expansion is better than SciPy's own figures.

There, SciPy's Poisson tails are off by orders of magnitude, and its binomial cdfs give NaN or
abort the process.
"""

import math
from typing import Any

import numpy as np
from scipy.special import ndtr

from drawcheck.arrays import Floats
from drawcheck.laws.law import Law

_FAMILIES = {"binom", "hypergeom", "nbinom", "poisson", "skellam"}
# The first term left out is of the order of 1 / variance and of skewness squared.
_LEAST_VARIANCE = 1e8
_MOST_SKEWNESS = 2e-4


def expansion(family: Any, text: str, params: dict[str, Any]) -> Law | None:
    """The Cornish–Fisher expansion of one of SciPy's own families, where it is as good as exact."""
    if family.name not in _FAMILIES:
        return None
    floats = {name: float(value) for name, value in params.items()}
    with np.errstate(all="ignore"):
        mean, variance, skewness = map(float, family.stats(**floats, moments="mvs"))
    if not (_LEAST_VARIANCE <= variance < math.inf and abs(skewness) <= _MOST_SKEWNESS):
        return None
    low, high = map(float, family.support(**floats))
    origin, deviation = math.floor(mean), math.sqrt(variance)

    def score(x: Floats) -> Floats:
        z = ((x - mean % 1) / deviation).clip(-50, 50)
        return z - skewness * (z * z - 1) / 6

    def pmf(x: Floats) -> Floats:
        w = score(x)
        return np.exp(-w * w / 2) * (1 - skewness * w / 3) / (deviation * math.sqrt(math.tau))

    return Law(
        text=text,
        below=lambda x: ndtr(score(np.ceil(x) - 0.5)),
        above=lambda x: ndtr(-score(np.ceil(x) - 0.5)),
        density=pmf,
        low=low - origin,
        high=high - origin,
        integer=True,
        origin=origin,
        landmarks=lambda: deviation * np.array([-1.0, 0.0, 1.0]),
        mean=lambda: mean,
    )
