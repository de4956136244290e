"""Laws in every form that users give them."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from drawcheck.catalogue import objects, pytorch, pytorch_vectors, several, usual, words
from drawcheck.errors import InputError, InputTypeError, nearest
from drawcheck.expression import evaluate
from drawcheck.laws import scipy_laws
from drawcheck.laws.density.formula import pdf, pmf
from drawcheck.laws.law import Law
from drawcheck.laws.mixed import mix
from drawcheck.laws.table import table
from drawcheck.laws.table import weights as checked_weights
from drawcheck.sources import target
from drawcheck.sources.output import is_array
from drawcheck.vectors.law import VectorLaw
from drawcheck.vectors.outcomes import outcomes

# What other libraries call the laws whose SciPy name is hard to guess.
_SCIPY_NAMES = {
    "normal": "norm",
    "gaussian": "norm",
    "exponential": "expon",
    "binomial": "binom",
    "negative_binomial": "nbinom",
    "geometric": "geom",
    "chisquare": "chi2",
    "student_t": "t",
    "weibull": "weibull_min",
    "gumbel": "gumbel_r",
    "integers": "randint",
}


class UnknownLaw(InputTypeError):
    """What was given as a law is none."""


def as_law(given: Any, params: Mapping[str, Any] | None = None) -> Law | VectorLaw:
    """The law that a string, a mapping or a distribution stands for."""
    params = params or {}
    if isinstance(given, Law | VectorLaw):
        return given
    if isinstance(given, str):
        return (
            as_law(target.load(given), params) if target.is_target(given) else _parse(given, params)
        )
    if isinstance(given, Mapping) and words.has_words(given):
        return words.words(given)
    if isinstance(given, Mapping):
        return outcomes(given) if any(isinstance(key, tuple) for key in given) else table(given)
    if scipy_laws.is_family(given) and not (given.shapes and params):
        return scipy_laws.from_family(given, (), {})
    if isinstance(given := objects.made(given, params), Law):
        return given
    if account := objects.account(given):
        return account.law()
    if pytorch.is_distribution(given):
        return pytorch_vectors.law(given)
    if scipy_laws.is_family(getattr(given, "dist", None)):
        return several.of_family(given.dist, given.args, given.kwds)
    if scipy_laws.is_variable(given):
        return several.of_variable(given)
    if frozen := several.of_frozen(given):
        return frozen
    hint = ""
    if callable(given):
        hint = " For a cdf, a density or a sampler, use drawcheck.from_cdf, from_pdf or like."
    elif is_array(given):
        hint = ' For draws, use drawcheck.like; for weights, write "choice([1, 3])".'
    raise UnknownLaw(
        'A law must be a string such as "norm(0, 1)", a SciPy or PyTorch distribution or a'
        f" {{value: probability}} mapping, got a {type(given).__name__}.{hint}"
    )


def mixture(weights: Sequence[float], laws: Sequence[Any]) -> Law:
    """The law that is `laws[i]` with chance `weights[i]`. Discrete and continuous laws may mix.

    >>> law = mixture([0.3, 0.7], [{0: 1.0}, "expon(scale=2)"])
    """
    try:
        pairs = [(float(weight), law) for weight, law in zip(weights, laws, strict=True)]
    except (TypeError, ValueError):
        raise InputError(
            "A mixture takes a list of weights and a list of as many laws, as in"
            " mixture([0.3, 0.7], [norm(0, 1), expon()])."
        ) from None
    parts = [as_law(law) for _, law in pairs]
    numeric = [part for part in parts if isinstance(part, Law)]
    if len(numeric) < len(parts):
        raise InputError("A mixture cannot hold laws of vectors. Mix laws on numbers.")
    return mix(checked_weights([weight for weight, _ in pairs], "A mixture's weights"), numeric)


_OURS: dict[str, Callable[..., Any]] = {
    "mixture": mixture,
    "pdf": pdf,
    "pmf": pmf,
    **several.MAKERS,
}


def _parse(text: str, params: Mapping[str, Any]) -> Law | VectorLaw:
    name = text.strip()
    bare = name.isidentifier() and name not in params
    value = _call(name, [], {}) if bare else evaluate(text, params, _call)
    if not isinstance(value, Law | VectorLaw | Mapping):
        raise InputError(
            f'{text[:80]!r} is not a law. Write one such as "norm(0, 1)" or "{{1: 0.2, 2: 0.8}}".'
        )
    return as_law(value)


def _call(name: str, args: list[Any], keywords: dict[str, Any]) -> Law | VectorLaw:
    if name in scipy_laws.families():
        family = scipy_laws.families()[name]
        return several.of_family(family, args, usual.translated(family, args, keywords))
    if name not in _OURS:
        meant = _SCIPY_NAMES.get(name.lower(), name)
        hint = nearest(meant, [*scipy_laws.families(), *_OURS], "Use a name from scipy.stats.")
        raise InputError(f"There is no law named {name!r}.{hint}")
    signature = inspect.signature(_OURS[name])
    try:
        signature.bind(*args, **keywords)
    except TypeError as error:
        usage = f"{name}({', '.join(signature.parameters)})"
        raise InputError(f"Cannot make the {name}: {error}. Write {usage}.") from None
    if name in several.MAKERS:
        return several.call(name, args, keywords)
    return _OURS[name](*args, **keywords)
