"""Samplers in every accepted form, as one function of `(rng, size)`."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from drawcheck.errors import InputTypeError
from drawcheck.sources import target

Function = Callable[[np.random.Generator, int], Any]
_SIZES = ("size", "n")
_RNGS = ("rng", "random_state", "generator")


@dataclass(frozen=True)
class Sampler:
    """A recipe for a sampler, followed where it is to run: no import or set-up happens before."""

    make: Callable[[], Function]
    text: str | None = None  # what names it on the command line
    params: Mapping[str, Any] = field(default_factory=dict)


def from_object(thing: Any, params: Mapping[str, Any]) -> Sampler:
    adapt(thing, params)  # a wrong signature is refused at once
    return Sampler(partial(adapt, thing, params), target.name_of(thing), params)


def from_target(text: str, params: Mapping[str, Any], folder: Path | None = None) -> Sampler:
    """The sampler at `module:function` or `file.py:function`, looked for from `folder`."""
    return Sampler(partial(_load, text, params, folder or Path.cwd()), text, params)


def _load(text: str, params: Mapping[str, Any], folder: Path) -> Function:
    return adapt(target.load(text, folder), params)


def is_sampler(thing: Any) -> bool:
    return callable(thing) or hasattr(thing, "rvs") or _is_variable(thing)


def _is_variable(thing: Any) -> bool:
    """Whether it is a SciPy distribution of the newer kind."""
    return hasattr(thing, "sample") and hasattr(thing, "icdf")


def adapt(thing: Any, params: Mapping[str, Any]) -> Function:
    """Work out from its signature how to call `thing`. It gets the `params` that it names."""
    if hasattr(thing, "rvs"):
        if not _names(thing.rvs) & {"random_state", "**"}:
            return adapt(thing.rvs, params)
        return lambda rng, size: thing.rvs(size=size, random_state=rng, **params)
    if _is_variable(thing):
        return lambda rng, size: thing.sample(size, rng=rng)
    if not callable(thing):
        raise InputTypeError(f"A sampler must be a function, got a {type(thing).__name__}.")
    names = _names(thing)
    keywords = {name: v for name, v in params.items() if names & {name, "**"}}
    call = partial(thing, **keywords) if keywords else thing
    found = [p for p in _parameters(thing) if p.name not in keywords]
    required = [p for p in found if p.default is p.empty]
    roles = _roles(required, [p for p in found if p not in required])
    if roles is None or (not required and "*" in names and "size" not in names):
        raise _refusal(thing, [p.name for p in required] or ["..."])

    by_position, by_name = roles
    scalar = "size" not in [*by_position, *by_name.values()]

    def sample(rng: np.random.Generator, size: int) -> Any:
        given = {"rng": rng, "size": size}
        named = {name: given[role] for name, role in by_name.items()}
        ready = partial(call, *(given[role] for role in by_position), **named)
        return _gather(ready, size) if scalar else ready()

    return sample


def _parameters(function: Any) -> list[inspect.Parameter]:
    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        raise _refusal(function, ["..."]) from None
    return [p for p in found if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]


def _names(function: Any) -> set[str]:
    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return set()
    stars = {"VAR_KEYWORD": "**", "VAR_POSITIONAL": "*"}
    return {stars.get(p.kind.name, p.name) for p in found}


def _roles(
    required: list[inspect.Parameter], optional: list[inspect.Parameter]
) -> tuple[list[str], dict[str, str]] | None:
    """What to pass by position, and by keyword: each is "rng" or "size"."""
    if len(required) > 2:
        return None
    roles = ["rng", "size"][: len(required)]
    if len(required) == 1 and required[0].name in _SIZES:
        roles = ["size"]
    elif len(required) == 1 and any(p.name == "size" for p in optional):
        roles = ["rng"] if required[0].name in (*_RNGS, "self", "r", "g", "gen") else []
    if len(roles) != len(required):
        return None  # such as poisson(lam, size=None)
    by_name = {p.name: r for p, r in zip(required, roles, strict=True) if p.kind is p.KEYWORD_ONLY}
    by_position = roles[: len(roles) - len(by_name)]
    for role, names in (("size", _SIZES[:1]), ("rng", _RNGS)):
        name = next((p.name for p in optional if p.name in names), None)
        if name and role not in roles:
            by_name[name] = role
    return by_position, by_name


def _gather(one: Callable[[], Any], size: int) -> Any:
    """Call a scalar sampler `size` times. A list is copied, as a shuffle may reuse its own."""
    first = one()
    if isinstance(first, list | set | frozenset) or getattr(first, "ndim", 0) > 0:
        return [list(first), *(list(one()) for _ in range(size - 1))]
    return [first, *[one() for _ in range(size - 1)]]


def _refusal(function: Any, required: list[str]) -> InputTypeError:
    name = getattr(function, "__name__", "f").replace("<lambda>", "f")
    arguments = ", ".join(
        "rng" if word in _RNGS else "size" if word in _SIZES[:1] else f"{word}=..."
        for word in required
    ).replace("...=...", "...")
    return InputTypeError(
        f"Cannot tell how to call {name}({', '.join(required)}) as a sampler. Wrap it:"
        f" lambda rng, size: {name}({arguments})"
    )
