"""Rules for users' numeric arguments."""

import math
import secrets
from numbers import Real
from typing import Any

from drawcheck.errors import InputError, InputTypeError


def _number(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputTypeError(f"{name} must be a number, got {value!r}.")
    return float(value)


def whole(name: str, value: Any, least: int = 1) -> int:
    if not _number(name, value) >= least or value % 1 != 0:
        raise InputError(f"{name} must be a whole number of at least {least}, got {value!r}.")
    return int(value)


def between(name: str, value: Any, high: float) -> float:
    """`value`, which must lie strictly between 0 and `high`."""
    if not 0 < _number(name, value) < high:
        rule = "be positive and finite" if math.isinf(high) else f"lie between 0 and {high}"
        raise InputError(f"{name} must {rule}, got {value!r}.")
    return float(value)


def constant(value: Any) -> float:
    if not 1 <= _number("A rejection constant", value) < math.inf:
        raise InputError(
            f"A rejection constant is the mean number of rounds, so it must be at least 1, got"
            f" {value!r}. For an acceptance rate p, give 1/p."
        )
    return float(value)


def run_seed(seed: Any) -> int:
    """The given seed, or a fresh one that every language can hold."""
    return 1 + secrets.randbelow(2**31 - 1) if seed is None else whole("seed", seed, 0)
