"""What the harness needs to know of a law on the numbers."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from drawcheck.arrays import Array, Floats
from drawcheck.laws import patience

Curve = Callable[[Floats], Floats]


class Part(NamedTuple):
    chance: float
    name: str


@dataclass(frozen=True, eq=False, kw_only=True)
class Law:
    """A law, with positions `x` measured from `origin` so that huge integers stay exact."""

    text: str
    parses: bool = False  # whether `text` is a law string that gives this same law
    below: Curve  # P(X < x)
    above: Curve  # P(X >= x), which keeps its digits in the upper tail
    density: Curve | None = None  # or the pmf: a second opinion on the tails
    low: float = -math.inf
    high: float = math.inf
    integer: bool = False
    origin: int = 0
    landmarks: Callable[[], Floats]  # a few positions in the body, where a survey starts
    mean: Callable[[], float] = lambda: math.nan  # not measured from `origin`
    smooth: bool = False  # whether the pmf is known to change little from one integer to the next
    atoms: Callable[[], Floats] = lambda: np.empty(0)  # isolated values with a chance of their own
    intervals: Sequence[tuple[float, float]] | None = None  # if the rest is not from low to high
    rarest: Part | None = None  # of the values or laws that the user listed
    # These two are for a law that was found by integration.
    most_draws: float = math.inf  # that its error cannot mislead
    revised: Callable[[Array], "Law | None"] = lambda draws: None  # if they show mass it missed

    def __post_init__(self) -> None:
        patience.guard(self, self.text, "below", "above", "density", "landmarks", "mean")

    def __repr__(self) -> str:
        return f"<law {self.text}>"

    def spans(self) -> Sequence[tuple[float, float]]:
        """The closed intervals that hold the support, but for the atoms."""
        return [(self.low, self.high)] if self.intervals is None else self.intervals


def show(number: float) -> str:
    """A number, short and exact, as a law string would hold it."""
    if isinstance(number, int | np.integer | np.bool_):
        return str(int(number))
    return repr(float(number)).removesuffix(".0")
