"""Laws whose draws are rows: uniform permutations and subsets."""

import math
from dataclasses import dataclass
from numbers import Real
from typing import Any

from drawcheck.errors import InputError

MAX_WIDTH = 1_000_000


@dataclass(frozen=True)
class RowLaw:
    """`width` distinct items out of `items`, numbered from 0 or from 1."""

    items: int
    width: int
    ordered: bool
    parses = True

    @property
    def text(self) -> str:
        return (
            f"permutation({self.items})" if self.ordered else f"subset({self.items}, {self.width})"
        )

    @property
    def log_outcomes(self) -> float:
        if self.ordered:
            return math.lgamma(self.items + 1)
        fewer = min(self.width, self.items - self.width)
        return math.fsum(math.log((self.items - i) / (fewer - i)) for i in range(fewer))


def permutation(n: Any) -> RowLaw:
    n = _whole("permutation", "n", n, MAX_WIDTH)
    return RowLaw(n, n, ordered=True)


def subset(n: Any, r: Any) -> RowLaw:
    n = _whole("subset", "n", n, 2**53)
    return RowLaw(n, _whole("subset", "r", r, min(n, MAX_WIDTH)), ordered=False)


def _whole(law: str, name: str, value: Any, most: int) -> int:
    if not isinstance(value, Real) or not 1 <= float(value) <= most or value % 1:
        raise InputError(
            f"In a {law}, {name} must be a whole number from 1 to {most:,}, got {value!r}."
        )
    return int(float(value))
