"""A user's density, as a function of arrays that never raises far out in a tail."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from drawcheck.arrays import Floats
from drawcheck.errors import InputError, InputTypeError, Unsound, explain
from drawcheck.laws import patience
from drawcheck.laws.law import Curve

FAR = 1e100  # from 0, and 1 / FAR is near it: cubes of both are still floats
_DEAD = -700  # the log of the least ratio that floats hold
_FOLLOWED = range(10, 330)  # powers of two, up to FAR


@dataclass(frozen=True)
class Function:
    given: Curve
    text: str
    low: float
    high: float
    log: bool
    integer: bool
    log_scale: float = 0.0  # what `scaled` divides by

    def logs(self, x: Floats) -> Floats:
        """The log of the density. It is NaN where the density is negative, NaN or infinite."""
        inside = (self.low <= x) & (x <= self.high)
        logs = np.full(x.shape, -np.inf)
        if inside.any():
            values = self.given(x[inside])
            logs[inside] = values if self.log else np.log(values)
        return np.where(logs == np.inf, np.nan, logs)

    def scaled(self, x: Floats) -> Floats:
        """The density over its scale, and 0 where it has no value."""
        return np.nan_to_num(np.exp(self.logs(x) - self.log_scale))

    def refusal(self, reason: str, remedy: str) -> Unsound:
        return Unsound(
            f"The law {self.text} cannot judge draws: {reason}. This is no fault of the sampler."
            f" {remedy}"
        )


def function(
    f: Callable[[Any], Any], text: str, support: Any, *, log: bool, integer: bool
) -> Function:
    try:
        low, high = map(float, support)
    except (TypeError, ValueError):
        low = high = math.nan
    if integer:
        low, high = float(np.ceil(low)), float(np.floor(high))
    if not ((low < high or (integer and low == high)) and low < FAR and high > -FAR):
        raise InputError(f"support must be (low, high) with low < high, got {support!r:.60}.")
    start = min(max(0.0, low), high)
    trial = np.clip(start + np.array([-2.0, -1.0, 1.0, 2.0]), low, high)
    on_arrays = patience.call(text, _takes_arrays, f, trial)
    curve = _on_arrays(f) if on_arrays else _one_by_one(f, text, integer)
    found = Function(partial(patience.call, text, curve), text, low, high, log, integer)
    return _until_dead(found, start) if integer and not on_arrays else found


def _takes_arrays(f: Callable[[Any], Any], x: Floats) -> bool:
    """One number for a whole array may be a constant, but as well a sum over the wrong axis."""
    try:
        return np.asarray(f(x.copy()), dtype=float).shape == x.shape
    except Exception:
        return False


def _on_arrays(f: Callable[[Any], Any]) -> Curve:
    def curve(x: Floats) -> Floats:
        try:
            return np.asarray(f(x.copy()), dtype=float)
        except (ArithmeticError, ValueError):  # some of SciPy's raise on overflow
            if len(x) < 2:
                return np.full(len(x), np.nan)
            return np.concatenate([curve(half) for half in np.array_split(x, 2)])

    return curve


def _one_by_one(f: Callable[[Any], Any], text: str, integer: bool) -> Curve:
    def at(x: float) -> float:
        try:
            value = f(int(x) if integer else x)
            return math.nan if isinstance(value, complex) else float(value)
        except (ArithmeticError, ValueError):
            return math.nan
        except Exception as error:
            raise InputTypeError(
                f"The density of {text} must turn one number into another, but at x = {x:g} it"
                f" gave {explain(error)}."
            ) from error

    return lambda x: np.array([at(point) for point in x.tolist()], dtype=float)


def _until_dead(f: Function, start: float) -> Function:
    """Follow a pmf of Python's integers only until it has died away: 10^9! would never end."""
    highest, reach = np.nanmax(f.logs(start + np.arange(-1024.0, 1025)), initial=-np.inf), math.inf
    for power in _FOLLOWED:
        steps = np.rint(np.linspace(1, 2, 17) * 2.0**power)
        logs = f.logs(start + np.append(-steps, steps))
        found = np.nanmax(logs, initial=-np.inf)
        if found < highest + _DEAD or (found == -np.inf and np.isnan(logs).any()):
            reach = 2.0**power
            break
        highest = max(highest, found)

    def within(x: Floats) -> Floats:
        near = np.abs(x - start) <= reach
        values = np.full(len(x), -np.inf if f.log else 0.0)
        values[near] = f.given(x[near])
        return values

    return replace(f, given=within)
