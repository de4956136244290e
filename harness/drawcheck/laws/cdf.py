"""Laws given by a cdf alone."""

import math
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from drawcheck.arrays import Floats
from drawcheck.errors import InputError, InputTypeError
from drawcheck.laws import patience
from drawcheck.laws.law import Curve, Law
from drawcheck.laws.pieces import pieces

_LARGEST_WHOLE = 2**40  # past this, floats have too few fractions to show a flat stretch


def from_cdf(f: Callable[[Any], Any], support: tuple[float, float] = (-math.inf, math.inf)) -> Law:
    """The law whose cdf is `f`, a function of an array or of one number, on a closed `support`.

    Its atoms and gaps are found. One that rises only at whole numbers gives a law on the integers.

    >>> law = from_cdf(lambda x: x**2, support=(0, 1))
    """
    if not callable(f):
        raise InputTypeError(f"from_cdf takes a function, such as lambda x: x**2, got {f!r}.")
    refuse_torch_method(f)
    try:
        low, high = map(float, support)
    except (TypeError, ValueError):
        low = high = math.nan
    if not low < high:
        raise InputError(f"support must be (low, high) with low < high, got {support!r}.")
    text = f"from_cdf({getattr(f, '__name__', 'f')})"
    curve = partial(patience.call, text, _apply, f)

    def cdf(x: Floats) -> Floats:
        inside = (low <= x) & (x < high)
        result = (x >= high).astype(float)
        result[inside] = curve(x[inside])
        return result

    _check_limits(curve, low, high, text)
    marks = quartiles(cdf, low, high, text)
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
        found = pieces(cdf, low, high, marks)
        whole = np.unique(np.floor(found.x[np.abs(found.x) < _LARGEST_WHOLE]))
        flat = np.array_equal(cdf(whole), cdf(whole + 0.999))
    if flat and np.abs(marks).max() < _LARGEST_WHOLE:
        return Law(
            text=text,
            below=lambda x: cdf(np.ceil(x) - 1),
            above=lambda x: 1 - cdf(np.ceil(x) - 1),
            low=float(np.ceil(low)),
            high=float(np.floor(high)),
            integer=True,
            landmarks=lambda: marks,
        )
    return Law(
        text=text,
        below=lambda x: cdf(np.nextafter(x, -np.inf)),
        above=lambda x: 1 - cdf(np.nextafter(x, -np.inf)),
        low=low,
        high=high,
        landmarks=lambda: marks,
        atoms=lambda: found.atoms,
        intervals=found.spans,
    )


def refuse_torch_method(f: Any) -> None:
    owner = type(getattr(f, "__self__", None))
    if any(kind.__module__.startswith("torch.distributions") for kind in owner.__mro__):
        raise InputTypeError(f"Give the {owner.__name__} itself as the law, not its {f.__name__}.")


def _apply(f: Callable[[Any], Any], x: Floats) -> Floats:
    try:
        return np.asarray(f(x), dtype=float).reshape(x.shape)
    except (TypeError, ValueError):  # it takes one number at a time
        return np.array([_at(f, point) for point in x.tolist()], dtype=float)


def _at(f: Callable[[Any], Any], x: float) -> Any:
    try:
        return f(x)
    except ArithmeticError:
        return math.nan


def _check_limits(curve: Curve, low: float, high: float, text: str) -> None:
    """Refuse a function that settles anywhere but at 0 and 1. At `low` there may be an atom."""
    far = np.array([1e150, 1e300])
    ends = [(np.full(2, high) if math.isfinite(high) else far, 1)]
    for x, limit in ends if math.isfinite(low) else [*ends, (-far, 0)]:
        with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
            first, second = curve(x)
        if first == second and 1e-6 < abs(first - limit) < math.inf and first != 1 - limit:
            raise InputError(
                f"{text} is not a cdf: it ends at {first:.6g}, not at {limit}. Check its scale"
                " and its support."
            )


def quartiles(cdf: Callable[[Floats], Floats], low: float, high: float, text: str) -> Floats:
    """The quartiles, by bisection in a bracket grown from the origin or an end of the support."""
    levels = np.array([0.25, 0.5, 0.75])
    start = min(max(0.0, low), high)
    with np.errstate(all="ignore"):
        for power in range(1000):
            ends = start + np.array([-(2.0**power), 2.0**power])
            first, last = cdf(ends)
            if not first >= levels[0] and not last < levels[-1] and first != last:
                break
        else:
            raise InputError(f"{text} is not a cdf: it must rise from 0 to 1 over its support.")
        left, right = np.full(3, ends[0]), np.full(3, ends[1])
        for _ in range(64):
            middle = left / 2 + right / 2
            short = cdf(middle) < levels
            left, right = np.where(short, middle, left), np.where(short, right, middle)
    return right
