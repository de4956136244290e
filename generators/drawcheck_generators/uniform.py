"""Uniforms on [0, 1), from which every other method starts."""

from numpy.random import Generator

from drawcheck import register
from drawcheck_generators._arrays import Floats

_LAW = "uniform(0, 1)"


@register("uniform/numpy", law=_LAW)
def numpy(rng: Generator, size: int) -> Floats:
    """NumPy's `Generator.random`: 53 random bits over 2^53, so it can be 0 and is never 1.

    The bits come from PCG64 by default, one step a draw (O'Neill, 2014).
    """
    return rng.random(size)


@register(
    "uniform/randu",
    law=_LAW,
    uniforms="randu",
    draws=10**7,
    flaw="RANDU's consecutive triples all lie on 15 planes.",
)
def randu(rng: Generator, size: int) -> Floats:
    """IBM's RANDU, x ← 65539 x mod 2^31.

    Its draws look even singly and in pairs, but 9 U₁ − 6 U₂ + U₃ is always a whole number. Every
    linear congruential generator has such planes (Marsaglia, 1968); few have so few.
    """
    return rng.random(size)
