"""Refuse a bad param with its name, the rule and the value."""

import reprlib
from numbers import Real
from typing import Any, NoReturn

import numpy as np

from drawcheck_generators._arrays import Floats, Numbers


def refuse(name: str, rule: str, value: Any, remedy: str = "") -> NoReturn:
    plain = value.tolist() if isinstance(value, np.ndarray | np.generic) else value
    raise ValueError(f"{name} must {rule}, got {reprlib.repr(plain)}. {remedy}".strip())


def real(name: str, value: Any, least: float, most: float) -> float:
    if not _within(value, least, most):
        refuse(name, f"be a number from {least:g} to {most:g}", value)
    return float(value)


def whole(name: str, value: Any, least: int, most: int) -> int:
    if not _within(value, least, most) or value != int(value):
        refuse(name, f"be a whole number from {least:,} to {most:,}", value)
    return int(value)


def _within(value: Any, least: Any, most: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and least <= value <= most


def numbers(name: str, given: Any) -> Numbers:
    """A new flat array of finite numbers: int64 if all are integers, else float64."""
    rule = "be a list of one or more numbers that fit in 64 bits"
    try:
        array = np.asarray(given)
    except ValueError:  # ragged
        refuse(name, rule, given)
    if array.ndim != 1 or not array.size or array.dtype.kind not in "biuf":
        refuse(name, rule, given)
    if array.dtype.kind != "f":
        if int(array.max()) >= 2**63:
            refuse(name, "be below 2**63", array.max())
        return array.astype(np.int64)
    if not np.isfinite(array).all():
        refuse(name, "be finite", array[~np.isfinite(array)][0])
    return array.astype(np.float64)


def probabilities(name: str, given: Any) -> Floats:
    """Probabilities that sum to 1 but for rounding, rescaled to remove that."""
    probs = numbers(name, given).astype(np.float64)
    if probs.min() < 0:
        refuse(name, "not be negative", probs.min())
    if abs(probs.sum() - 1) > 1e-6:  # room for float32, or for seven typed decimals
        refuse(name, "sum to 1", float(f"{probs.sum():.12g}"), "Divide each by that sum.")
    return probs / probs.sum()


def table(values: Any, probs: Any) -> tuple[Numbers, Floats]:
    """Distinct values, 1, 2, 3… if there are none, with a probability each."""
    probs = probabilities("probs", probs)
    values = np.arange(1, len(probs) + 1) if values is None else numbers("values", values)
    if len(values) != len(probs):
        refuse("values", f"have {len(probs):,} entries, as probs has", len(values))
    distinct, times = np.unique(values, return_counts=True)
    if times.max() > 1:
        twice = distinct[times.argmax()]
        raise ValueError(f"values must differ, got {twice} more than once. Add up its probs.")
    return values, probs
