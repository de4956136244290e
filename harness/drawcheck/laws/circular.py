"""Laws of angles."""

import math
from dataclasses import replace

import numpy as np

from drawcheck.arrays import Floats
from drawcheck.errors import InputError
from drawcheck.laws.law import Law

_MAX_TURNS = 100


def wrapped(law: Law, start: float) -> Law:
    """The law of a bounded, continuous draw, less whole turns, in [start, start + 2π]."""
    assert law.density
    density, end = law.density, start + math.tau
    if start <= law.low and law.high <= end:
        return law
    if law.high - law.low > _MAX_TURNS * math.tau:
        raise InputError(
            f"{law.text} winds round the circle more than {_MAX_TURNS} times. Give angles in"
            " radians, with a scale of 1."
        )
    first, last = ((edge - start) // math.tau for edge in (law.low, law.high))
    turns = math.tau * np.arange(first, last + 1)

    def mass(a: Floats, b: Floats) -> Floats:
        total = np.zeros(np.broadcast(a, b).shape)
        for turn in turns:
            lower = law.below(a + turn)
            from_above = law.above(a + turn) - law.above(b + turn)
            total += np.where(lower < 0.5, law.below(b + turn) - lower, from_above)
        return total.clip(0, 1)

    return replace(
        law,
        below=lambda x: mass(np.array([start]), x.clip(start, end)),
        above=lambda x: mass(x.clip(start, end), np.array([end])),
        density=lambda x: np.sum([density(x + turn) for turn in turns], axis=0),
        low=start,
        high=end,
        landmarks=lambda: (law.landmarks() - start) % math.tau + start,
        mean=lambda: math.nan,
    )
