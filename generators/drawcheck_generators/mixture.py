"""Draws from `parts[i]` with chance `weights[i]`."""

import ast
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

import drawcheck
from drawcheck_generators import _guide
from drawcheck_generators._arrays import Numbers
from drawcheck_generators._params import probabilities, refuse, table
from drawcheck_generators.table import guide

_PARAMS = [
    {"weights": [0.3, 0.7], "parts": ["norm(-2, 0.5)", "norm(1, 1)"]},
    {"weights": [0.5, 0.5], "parts": ["randint(1, 11)", "randint(6, 11)"]},
    {
        "weights": [0.2, 0.0, 0.5, 0.3],
        "parts": ["{0: 0.75, 2.5: 0.25}", "uniform(-9, 1)", "expon(scale=2)", "poisson(4)"],
    },
]
_FORMS = "be a SciPy law with plain numbers, such as 'norm(0, 2)', or a {value: probability} table"

_Sampler = Callable[[Generator, int], Numbers]


class _Mixture(NamedTuple):
    picks: _guide.Guide
    parts: list[_Sampler]
    dtype: np.dtype[Any]


def _parse(text: str) -> Any:
    from scipy import stats  # slow to import, and only mixtures need it

    match ast.parse(text.strip(), mode="eval").body:
        case ast.Call(func=ast.Name(id=name), args=args, keywords=keywords):
            family = getattr(stats, name, None)
            if not isinstance(family, stats.rv_continuous | stats.rv_discrete):
                raise ValueError(f"SciPy has no law {name!r}")
            named = {str(keyword.arg): ast.literal_eval(keyword.value) for keyword in keywords}
            return family(*map(ast.literal_eval, args), **named)
        case literal:
            return ast.literal_eval(literal)


def _read(name: str, given: Any) -> Any:
    """A part as a table with numbers for keys, or as a SciPy law."""
    try:
        part = _parse(given) if isinstance(given, str) else given
        if isinstance(part, Mapping):  # JSON and TOML keep their keys as text
            return {ast.literal_eval(v) if isinstance(v, str) else v: p for v, p in part.items()}
        low, high = part.support()
        valid = float(low) <= float(high)  # SciPy's support is NaN if the parameters are bad
    except (ValueError, TypeError, SyntaxError, AttributeError, RecursionError, MemoryError):
        refuse(name, _FORMS, given)
    if not (hasattr(part, "rvs") or hasattr(part, "sample")):
        refuse(name, _FORMS, given)
    if not valid:
        refuse(name, "be a law with valid parameters", given)
    return part


def _sampler(name: str, given: Any) -> _Sampler:
    part = _read(name, given)
    if hasattr(part, "rvs"):
        return lambda rng, size: part.rvs(size=size, random_state=rng)
    if hasattr(part, "sample"):
        return lambda rng, size: part.sample(size, rng=rng)
    try:
        prepared = _guide.build(*table(list(part), list(part.values())))
    except ValueError as error:
        raise ValueError(f"In {name}, {error}") from None
    return lambda rng, size: guide(rng, size, prepared)


def _prepare(weights: Sequence[float], parts: Sequence[Any]) -> _Mixture:
    chances = probabilities("weights", weights)
    listed = isinstance(parts, list | tuple | np.ndarray)
    if not listed or len(parts) != len(chances):
        refuse("parts", f"be a list of {len(chances):,} laws, one for each weight", parts)
    samplers = [_sampler(f"parts[{i}]", part) for i, part in enumerate(parts)]
    dtype = np.result_type(*{sampler(np.random.default_rng(0), 1).dtype for sampler in samplers})
    # NumPy sorts narrow integers in linear time.
    labels = np.arange(len(parts), dtype=np.min_scalar_type(len(parts)))
    return _Mixture(_guide.build(labels, chances), samplers, dtype)


def _law(weights: Sequence[float], parts: Sequence[Any]) -> Any:
    laws = [p if isinstance(p, str) else _read(f"parts[{i}]", p) for i, p in enumerate(parts)]
    return drawcheck.mixture(weights, laws)


@drawcheck.register("mixture/composition", law=_law, params=_PARAMS, setup=_prepare)
def composition(rng: Generator, size: int, mixture: _Mixture) -> Numbers:
    """Pick part i with chance αᵢ, then draw from that part: the cdf is α₁F₁ + α₂F₂ + ….

    A draw takes one uniform more than its part does (Ross, chapter 4). All the picks come first,
    so that each part, discrete or continuous, is asked for its draws in one call.
    """
    picks = guide(rng, size, mixture.picks)
    slots = np.argsort(picks, kind="stable")
    draws = np.empty(size, mixture.dtype)
    done = 0
    for part, count in zip(mixture.parts, np.bincount(picks).tolist(), strict=False):
        if count:
            draws[slots[done : done + count]] = part(rng, count)
            done += count
    return draws
