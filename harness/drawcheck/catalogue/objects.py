"""Distribution objects: finding one in a source, and reading what it says of itself."""

import inspect
import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import stats

from drawcheck.arrays import Floats
from drawcheck.catalogue import pytorch, several
from drawcheck.errors import InputError, InputTypeError, Unsound
from drawcheck.laws import scipy_laws
from drawcheck.laws.agreement import NO_FUNCTION, Account
from drawcheck.laws.cdf import from_cdf
from drawcheck.laws.law import Curve, Law
from drawcheck.sources import frameworks
from drawcheck.sources.calling import name_of, named_by

_SAMPLING = ("rvs", "sample", "rsample")
_LOG_DENSITIES = ("logpdf", "logpmf", "log_prob", "log_pdf")
_DENSITIES = ("pdf", "pmf", "prob")
_QUANTILES = ("ppf", "icdf", "quantile", "inv_cdf")
# SciPy's sampler wraps these into one turn, and so does their law here, but not their `ppf`.
_WRAPPED = ("vonmises", "wrapcauchy")


def is_distribution(thing: Any) -> bool:
    return not inspect.isclass(thing) and bool(_method(thing, "cdf", *_DENSITIES, *_LOG_DENSITIES))


def made(thing: Any, params: Mapping[str, Any]) -> Any:
    """The object that a class, a factory or a bound `sample` stands for; else `thing` itself."""
    if getattr(thing, "__name__", "") in _SAMPLING and hasattr(thing, "__self__"):
        thing = thing.__self__
    if inspect.isclass(thing) and hasattr(thing, "freeze"):
        thing = thing()  # the constructor of SciPy's older kind takes no params
    if scipy_laws.is_family(thing):
        shapes = [*(thing.shapes or "").replace(",", " ").split(), "loc", "scale"]
        given = {name: value for name, value in params.items() if name in shapes}
        scipy_laws.bind(thing, f"{thing.name}()", (), dict.fromkeys(given, 1))  # or say what lacks
        return thing(**given)
    if not callable(thing) or (is_distribution(thing) and not _is_scipys(thing)):
        return thing
    keywords = frameworks.with_arrays(thing, named_by(thing, params))
    try:
        inspect.signature(thing).bind(**keywords)
    except ValueError:
        return thing
    except TypeError as error:
        if not inspect.isclass(thing):
            return thing
        raise InputTypeError(f"Cannot make a {name_of(thing)}: {error}. Give it params.") from None
    try:
        found = thing(**keywords)
    except TypeError:
        if inspect.isclass(thing):
            raise
        return thing  # no factory, though its signature did not say so
    except ValueError as error:
        reason = " ".join(str(error).split())
        raise InputError(f"{name_of(thing)} refuses its params: {reason}") from error
    is_law = isinstance(found, Law) or is_distribution(found) or hasattr(found, "rvs")
    return found if is_law else thing


def account(thing: Any) -> Account | None:
    """Of a distribution on the numbers; None for anything else."""
    if pytorch.is_distribution(thing):
        return pytorch.account(thing)
    if scipy_laws.is_family(getattr(thing, "dist", None)):
        return _of_frozen(thing)
    if scipy_laws.is_variable(thing):
        law = several.of_variable(thing)
        return _of_scipy(law, thing.icdf) if isinstance(law, Law) else None
    if is_distribution(thing) and not _is_scipys(thing):
        return _of_any(thing)
    return None


def _is_scipys(thing: Any) -> bool:
    return "scipy" in frameworks.home(type(thing))


def _of_scipy(law: Law, quantile: Curve | None) -> Account:
    density = law.density
    return Account(
        text=law.text,
        low=law.low + law.origin,
        high=law.high + law.origin,
        integer=law.integer,
        by_cdf=law,
        log_density=(lambda x: np.log(density(x - law.origin))) if density else None,
        quantile=quantile,
    )


def _of_frozen(frozen: Any) -> Account | None:
    family = frozen.dist

    def has(*hooks: str) -> bool:
        return any(scipy_laws.has_own(family, hook) for hook in hooks)

    has_density = has("_pdf", "_logpdf", "_pmf", "_logpmf")
    if not (has_density or has("_cdf")):
        raise InputError(NO_FUNCTION.format(type(family).__name__))
    quantile = frozen.ppf if has("_ppf") and family.name not in _WRAPPED else None
    try:
        law = several.of_family(family, frozen.args, frozen.kwds)
    except Unsound:
        if has("_cdf") or isinstance(family, stats.rv_continuous):
            raise
        low, high = frozen.support()  # the pmf does not sum to 1, which `agreement` will say
        return Account(
            text=type(family).__name__, low=low, high=high, integer=True, by_cdf=None,
            log_density=frozen.logpmf, quantile=quantile,
        )  # fmt: skip
    if not isinstance(law, Law):
        return None
    found = _of_scipy(law, quantile)
    if not has_density:
        return replace(found, log_density=None)
    # SciPy would integrate the density anew for each point.
    by_density = isinstance(family, stats.rv_continuous) and not has("_cdf") and not law.parses
    return replace(found, by_cdf=None) if by_density else found


def _of_any(thing: Any) -> Account:
    """Of a class that names its methods as the libraries do."""
    ends = getattr(thing, "support", (-math.inf, math.inf))
    low, high = ends() if callable(ends) else ends
    text, cdf = getattr(thing, "__name__", type(thing).__name__), _method(thing, "cdf")
    law = replace(from_cdf(cdf, (low, high)), text=text) if cdf else None
    density, log_density = (_curve(_method(thing, *each)) for each in (_DENSITIES, _LOG_DENSITIES))
    return Account(
        text=text,
        low=low,
        high=high,
        integer=law.integer if law else bool(_method(thing, "pmf", "logpmf")),
        by_cdf=law,
        log_density=(lambda x: np.log(density(x))) if density else log_density,
        quantile=_curve(_method(thing, *_QUANTILES)),
    )


def _method(thing: Any, *choices: str) -> Callable[..., Any] | None:
    return next(filter(callable, (getattr(thing, name, None) for name in choices)), None)


def _curve(method: Callable[..., Any] | None) -> Curve | None:
    if not method:
        return None

    def at(x: float) -> Any:
        try:
            return method(int(x) if x.is_integer() else x)
        except (ArithmeticError, ValueError):
            return math.nan

    def curve(x: Floats) -> Floats:
        try:
            return np.asarray(method(x), float).reshape(x.shape)
        except (TypeError, ValueError):  # it takes one number at a time
            return np.array([at(point) for point in x.tolist()], float)

    return curve
