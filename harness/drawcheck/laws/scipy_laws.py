"""SciPy's distributions, of both kinds, as laws. Only this module knows its private names."""

import inspect
import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from numbers import Real
from typing import Any

import numpy as np
from scipy import stats

from drawcheck.arrays import Floats
from drawcheck.errors import InputError
from drawcheck.laws import closed_forms, patience
from drawcheck.laws.circular import wrapped
from drawcheck.laws.grid import as_table
from drawcheck.laws.law import Curve, Law, show
from drawcheck.laws.long_sums import expansion
from drawcheck.laws.summing import far_tail, summed
from drawcheck.laws.table import table

_QUARTILES = np.array([0.25, 0.5, 0.75])
# SciPy's samplers wrap these into one turn, and its cdfs do not: the law on a line, and the start.
_CIRCULAR = {"vonmises": ("vonmises_line", -math.pi), "wrapcauchy": ("wrapcauchy", 0.0)}


def is_family(thing: Any) -> bool:
    return isinstance(thing, stats.rv_continuous | stats.rv_discrete)


def is_variable(thing: Any) -> bool:
    """Whether it is a distribution of the newer kind."""
    return hasattr(thing, "icdf") and hasattr(thing, "ccdf") and not isinstance(thing, type)


@cache
def families() -> dict[str, Any]:
    return {name: thing for name, thing in vars(stats).items() if is_family(thing)}


def from_family(family: Any, args: Any, keywords: dict[str, Any]) -> Law:
    """A law from a distribution of the classic kind, such as `stats.gamma`, and its parameters."""
    discrete = isinstance(family, stats.rv_discrete)
    built_in = type(family) is type(families().get(family.name))
    name = family.name if built_in or family.name != "Distribution" else type(family).__name__
    shown = [*map(_show, args), *(f"{key}={_show(value)}" for key, value in keywords.items())]
    text = f"{name}({', '.join(shown)})"
    params = bind(family, text, args, keywords)
    loc = params.pop("loc") if discrete else 0
    if hasattr(family, "xk"):
        return table(dict(zip((family.xk + loc).tolist(), family.pk, strict=True)))
    if built_in and name == "randint":
        law = _uniform_integers(text, params["low"], params["high"])
    elif built_in and name in _CIRCULAR:
        line, start = _CIRCULAR[name]
        law = wrapped(_classic(families()[line], text, params, discrete), start)
    else:
        law = (built_in and expansion(family, text, params)) or _classic(
            family, text, params, discrete
        )
    law = replace(law, parses=built_in, smooth=built_in and discrete)
    if not loc:
        return law
    if loc != int(loc):
        whole = as_table(law)
        return table({v + loc: p for v, p in zip(whole.values, whole.probs, strict=True)})
    return replace(law, origin=law.origin + int(loc), mean=lambda: law.mean() + loc)


def from_variable(variable: Any) -> Law:
    """A law from a distribution of the newer kind, such as `stats.Normal()`."""
    discrete = any(kind.__name__ == "DiscreteDistribution" for kind in type(variable).__mro__)
    return _law(
        " ".join(str(variable).split()),
        discrete,
        support=variable.support(),
        cdf=variable.cdf,
        sf=variable.ccdf,
        density=variable.pmf if discrete else variable.pdf,
        quantile=variable.icdf,
        moments=lambda: (variable.mean(), variable.variance()),
    )


def has_own(family: Any, hook: str) -> bool:
    """Whether a family overrides one of the hooks that SciPy offers to subclasses."""
    base = stats.rv_discrete if isinstance(family, stats.rv_discrete) else stats.rv_continuous
    return getattr(type(family), hook, None) is not getattr(base, hook, None)


def _show(value: Any) -> str:
    if np.ndim(value):
        return f"[{', '.join(map(_show, value))}]"
    number: bool = isinstance(value, Real | np.bool_)
    return show(value) if number else repr(value)


def bind(family: Any, text: str, args: Any, keywords: dict[str, Any]) -> dict[str, Any]:
    shapes = family.shapes.replace(",", " ").split() if family.shapes else []
    defaults = {"loc": 0} if isinstance(family, stats.rv_discrete) else {"loc": 0, "scale": 1}
    make, kind = inspect.Parameter, inspect.Parameter.POSITIONAL_OR_KEYWORD
    signature = inspect.Signature(
        [make(name, kind, default=defaults.get(name, make.empty)) for name in [*shapes, *defaults]]
    )
    try:
        params = defaults | signature.bind(*args, **keywords).arguments
    except TypeError as error:
        raise InputError(f"Cannot make {text}: {error}. Write {family.name}{signature}.") from None
    for name, value in params.items():
        array = np.asarray(value)
        numeric = isinstance(value, Real) or array.dtype.kind in "biuf"
        if not numeric or (array.ndim and family.name != "poisson_binom"):
            raise InputError(f"In {text}, {name} must be one number, got {value!r}.")
        if name in defaults and not math.isfinite(value):
            raise InputError(f"In {text}, {name} must be finite, got {value!r}.")
    if not params.get("scale", 1) > 0:
        raise InputError(f"In {text}, scale must be positive, got {params['scale']!r}.")
    return params


def _classic(family: Any, text: str, params: dict[str, Any], discrete: bool) -> Law:
    plain = {
        name: float(value) if isinstance(value, int) and abs(value) > 2**31 else value
        for name, value in params.items()
    }

    def bound(method: Callable[..., Any]) -> Callable[..., Any]:
        return lambda *x: method(*x, **plain)

    with np.errstate(all="ignore"):
        support = family.support(**plain)
        has_formulas = has_own(family, "_stats")
        # SciPy's search for a quantile steps by 1, so it never ends where floats cannot.
        mean = patience.call(text, bound(family.mean)) if discrete and has_formulas else 0
        far = 2**50 < mean < math.inf
        curves = {
            "cdf": bound(family.cdf),
            "sf": bound(family.sf),
            "density": bound(family.pmf if discrete else family.pdf),
            "quantile": (lambda q: q * np.nan) if far else bound(family.ppf),
            **closed_forms.curves(family, plain),
        }
    law = _law(text, discrete, support=support, moments=bound(family.stats), **curves)
    sums_for_each_point = discrete and not has_own(family, "_cdf")
    return summed(law, far_tail(family, plain)) if sums_for_each_point else law


def _law(
    text: str,
    discrete: bool,
    *,
    support: Any,
    cdf: Curve,
    sf: Curve,
    density: Curve,
    quantile: Curve,
    moments: Callable[[], Any],
) -> Law:
    if np.ndim(support[0]):
        raise InputError(f"{text} is many laws at once. Give each parameter one number.")
    low, high = map(float, support)
    if not low <= high:
        raise InputError(
            f"{text} has invalid parameters. SciPy's page on it gives the range of each."
        )

    cdf, sf, density, quantile = map(_guarded, (cdf, sf, density, quantile))

    def landmarks() -> Floats:
        points = np.asarray(quantile(_QUARTILES), dtype=float)
        if np.isfinite(points).all():
            return points
        mean, variance = moments()
        return np.append(points, mean + math.sqrt(variance) * np.array([-1, 0, 1])).clip(low, high)

    return Law(
        text=text,
        below=(lambda x: cdf(np.ceil(x) - 1)) if discrete else cdf,
        above=(lambda x: sf(np.ceil(x) - 1)) if discrete else sf,
        density=density,
        low=low,
        high=high,
        integer=discrete,
        landmarks=landmarks,
        mean=lambda: float(moments()[0]),
    )


def _guarded(curve: Curve) -> Curve:
    """Give NaN at the positions where SciPy raises, as some densities do on overflow."""

    def guarded(x: Floats) -> Floats:
        try:
            return curve(x)
        except (ArithmeticError, RuntimeError):
            if len(x) < 2:
                return np.full(len(x), np.nan)
            return np.concatenate([guarded(half) for half in np.array_split(x, 2)])

    return guarded


def _uniform_integers(text: str, low: float, high: float) -> Law:
    """SciPy's `randint` works in floats, which cannot tell large integers apart."""
    if not (low % 1 == 0 and high % 1 == 0 and low < high):
        raise InputError(f"{text} has invalid parameters: it needs whole numbers with low < high.")
    count = int(high) - int(low)
    width = float(count)
    return Law(
        text=text,
        below=lambda x: np.clip(np.ceil(x) / width, 0, 1),
        above=lambda x: np.clip((width - np.ceil(x)) / width, 0, 1),
        density=lambda x: ((x >= 0) & (x < width)) / width,
        low=0,
        high=count - 1,
        integer=True,
        origin=int(low),
        landmarks=lambda: np.floor(width * _QUARTILES),
        mean=lambda: (low + high - 1) / 2,
    )
