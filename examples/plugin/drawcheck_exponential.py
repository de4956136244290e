"""Exponential generators. Installing this package adds them to `drawcheck run`."""

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from drawcheck import register


@register("exponential/inversion", law="expon(scale=mean)", params=[{"mean": 1}, {"mean": 1e-3}])
def inversion(rng: Generator, size: int, mean: float) -> NDArray[np.float64]:
    """Solve 1 − exp(−x / mean) = U for x."""
    return -mean * np.log1p(-rng.random(size))


@register(
    "exponential/10-bit",
    law="expon(scale=mean)",
    params=[{"mean": 1}],
    draws=10**6,
    flaw="Its uniforms have 10 bits, so no draw lies beyond 7.7 means.",
)
def ten_bit(rng: Generator, size: int, mean: float) -> NDArray[np.float64]:
    """Inversion of the midpoints of 1,024 equal cells."""
    return -mean * np.log((rng.integers(1024, size=size) + 0.5) / 1024)
