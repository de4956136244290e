"""Checking that parsed JSON has a given shape.

A shape is a type, a set of the strings allowed, a list of one shape for a list of such things, a
dict of shapes for an object, an `OrNull` or a `Ruled`. In a dict, a key that ends in "?" may be
null or left out, "*" stands for every key, and unknown keys pass, so a format can gain fields.
"""

import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

_NOUNS = {
    str: "text",
    bool: "true or false",
    int: "a whole number",
    float: "a number",
    list: "a list",
    dict: "an object",
}


class Misfit(Exception):
    """The message names the place, and what should be there."""


@dataclass(frozen=True)
class OrNull:
    shape: Any


@dataclass(frozen=True)
class Ruled:
    """A shape with a rule that ties its parts together."""

    shape: Any
    holds: Callable[[Any], bool]
    otherwise: str


def conform(value: Any, shape: Any, place: str = "") -> None:
    """Raise `Misfit` unless `value` has the shape. Optional lists and words that are null go."""
    if isinstance(shape, type):
        _expect(value, shape, place)
    elif isinstance(shape, set):
        if not isinstance(value, str) or value not in shape:
            raise Misfit(
                f"{place} should be one of {', '.join(sorted(shape))}, not {_shown(value)}"
            )
    elif isinstance(shape, OrNull):
        if value is not None:
            conform(value, shape.shape, place)
    elif isinstance(shape, Ruled):
        conform(value, shape.shape, place)
        if not shape.holds(value):
            raise Misfit(f"{place} {shape.otherwise}")
    elif isinstance(shape, list):
        _expect(value, list, place)
        for number, item in enumerate(value):
            conform(item, shape[0], f"{place}[{number}]")
    else:
        _expect(value, dict, place)
        _conform_fields(value, shape, place)


def _conform_fields(value: dict[str, Any], shape: dict[str, Any], place: str) -> None:
    for key, inner in (dict.fromkeys(value, shape["*"]) if "*" in shape else shape).items():
        name = key if "*" in shape else key.removesuffix("?")
        inside = f"{place}.{name}".removeprefix(".")
        if name != key and value.get(name) is None:
            if isinstance(inner, list | set):  # so that views need not tell null from nothing
                value.pop(name, None)
            continue
        if name not in value:
            raise Misfit(f"{inside} is missing")
        conform(value[name], inner, inside)


def _expect(value: Any, kind: type, place: str) -> None:
    fits = type(value) is kind or (kind is float and type(value) is int)
    if not fits or (kind in (int, float) and not abs(value) < 1.7e308):  # nor NaN
        raise Misfit(f"{place} should be {_NOUNS[kind]}, not {_shown(value)}")


def _shown(value: Any) -> str:
    return _NOUNS[type(value)] if isinstance(value, list | dict) else json.dumps(value)[:40]
