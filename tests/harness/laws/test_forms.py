"""Every way of giving a law, and of giving one wrongly."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import drawcheck
from drawcheck.catalogue import as_law
from drawcheck.errors import DrawcheckError
from drawcheck.expression import evaluate, integer

quick = settings(derandomize=True, database=None, deadline=None, max_examples=200)


def normal(rng, size):
    return rng.normal(1, 2, size)


def poisson(rng, size):
    return rng.poisson(4, size)


def zero_inflated(rng, size):
    return rng.exponential(size=size) * (rng.random(size) < 0.7)


FORMS = [
    (normal, "norm(1, 2)", "norm(1, 2.1)"),
    (normal, "norm(scale=sqrt(2^2), loc=2/2)", "norm"),
    (normal, stats.norm(1, 2), stats.norm(1.1, 2)),
    (normal, stats.Normal(mu=1, sigma=2), stats.Normal(mu=1.1, sigma=2)),
    (normal, 2 * stats.Normal() + 1, 2 * stats.Normal() + 1.1),
    (
        normal,
        drawcheck.from_cdf(lambda x: (1 + math.erf((x - 1) / 8**0.5)) / 2),
        drawcheck.from_cdf(stats.logistic(1, 1.1).cdf),
    ),
    (
        lambda rng, size: np.sqrt(rng.random(size)),
        drawcheck.from_cdf(lambda x: x**2, support=(0, 1)),
        drawcheck.from_cdf(lambda x: x**2.1, support=(0, 1)),
    ),
    (poisson, drawcheck.from_cdf(stats.poisson(4).cdf), drawcheck.from_cdf(stats.poisson(4.1).cdf)),
    (lambda rng, size: poisson(rng, size) + 0.5, "poisson(4, loc=0.5)", "poisson(4.1, loc=0.5)"),
    (lambda rng, size: 1 + (rng.random(size) < 0.8), "{1: 0.2, 2: 0.8}", {1: 0.21, 2: 0.79}),
    (
        lambda rng, size: 1 + (rng.random(size) < 0.8),
        stats.rv_discrete(values=([1, 2], [0.2, 0.8])),
        stats.rv_discrete(values=([1, 3], [0.2, 0.8])),
    ),
    (
        lambda rng, size: rng.choice(np.float32([0.1, 1 / 3]), size),
        {0.1: 0.5, 1 / 3: 0.5},
        {0.1: 0.5, 0.333: 0.5},
    ),
    (lambda rng, size: rng.zipf(2.5, size), "zipf(2.5)", "zipf(2.55)"),
    (
        zero_inflated,
        drawcheck.mixture([0.3, 0.7], [{0: 1}, stats.expon()]),
        "mixture([0.31, 0.69], [{0: 1}, expon()])",
    ),
    (
        lambda rng, size: rng.random(size) + 2 * (rng.random(size) < 0.5),
        "mixture([0.5, 0.5], [uniform(), uniform(2)])",
        "mixture([0.5, 0.5], [uniform(), uniform(2.001)])",
    ),
    (
        lambda rng, size: rng.poisson(rng.choice([3, 1e6], size)),
        "mixture([0.5, 0.5], [poisson(3), poisson(1e6)])",
        "mixture([0.5, 0.5], [poisson(3.1), poisson(1e6)])",
    ),
]


@pytest.mark.parametrize(("sampler", "right", "wrong"), FORMS)
def test_each_form_passes_its_sampler_and_a_near_miss_fails(sampler, right, wrong):
    assert drawcheck.check(sampler, right, 300_000, seed=1).verdict == "pass"
    assert drawcheck.check(sampler, wrong, 300_000, seed=1).verdict == "fail"


def test_a_string_may_name_params():
    law = as_law("binom(n, 1 - p, loc=1)", {"n": 10, "p": 0.25})
    assert law.mean() == pytest.approx(8.5)
    assert as_law(law.text).mean() == law.mean()


@pytest.mark.parametrize(
    ("law", "words"),
    [
        ("gama(2)", "Did you mean 'gamma'"),
        ("normal(0, 1)", "Did you mean 'norm'"),
        ("poisson(-1)", "invalid parameters"),
        ("norm(0, -1)", "scale must be positive"),
        ("norm(nan)", "loc must be finite"),
        ("gamma()", r"Write gamma\(a, loc=0, scale=1\)"),
        ("norm(spread=2)", "unexpected keyword"),
        ("norm([0, 1], [1, 2, 3])", "shapes fit"),
        ("poisson(lam)", "neither a param nor a constant"),
        ("randint(3, 3)", "low < high"),
        ("{1: 0.5, 2: 0.4}", "must sum to 1, got 0.9"),
        ({1: 1.5, 2: -0.5}, "must not be negative"),
        ("{1: 0.5, 1: 0.5}", "listed twice"),
        ({None: 1}, "must be numbers"),
        ({}, "must sum to 1"),
        ("subset(3, 4)", "from 1 to 3"),
        ("permutation(2.5)", "whole number"),
        ("mixture([1], [norm(), norm()])", "as many laws"),
        ("3 + 4", "is not a law"),
        ("norm(", "Cannot read"),
        ("norm(9**9**9)", "too large"),
        ("norm(" + "-" * 500 + "1)", "nests deeper"),
        (" " * 2_000_000, "may hold 1,000,000 characters"),
        ("__import__('os').getcwd()", "may hold only"),
        ("norm([0] * 10**9)", "needs numbers"),
        (stats.norm.cdf, "from_cdf"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_law_gets_a_clear_error(law, words):
    with pytest.raises((ValueError, TypeError), match=words):
        drawcheck.check(normal, law)


@pytest.mark.parametrize(
    ("f", "support"),
    [(lambda x: x / 2, (0, 1)), (lambda x: 0.9 * stats.norm.cdf(x), (-np.inf, np.inf))],
)
def test_a_function_that_does_not_reach_one_is_no_cdf(f, support):
    with pytest.raises(ValueError, match="is not a cdf"):
        drawcheck.from_cdf(f, support)


ARITHMETIC = st.recursive(
    st.integers(1, 99).map(str),
    lambda inner: st.tuples(inner, st.sampled_from("+-*"), inner).map(lambda t: f"({''.join(t)})"),
    max_leaves=12,
)


@quick
@given(ARITHMETIC)
def test_arithmetic_agrees_with_python(text):
    assert evaluate(text) == eval(text)


PIECES = [
    "norm",
    "poisson",
    "subset",
    "mixture",
    "sqrt",
    "1",
    "0",
    "1e400",
    "nan",
    "'a'",
    "None",
    "loc=",
]


@quick
@given(
    st.lists(st.sampled_from([*PIECES, *"()[]{},:-*/. ", "**"]), max_size=12).map("".join)
    | st.text()
)
def test_any_text_gives_a_law_or_a_clear_error(text):
    try:
        law = as_law(text)
    except DrawcheckError as error:
        assert str(error).endswith((".", "?"))
    else:
        assert as_law(law.text).text == law.text


@pytest.mark.parametrize(
    ("text", "value"), [("1e30", 10**30), ("2^31-1", 2**31 - 1), ("0xff", 255), ("1_000", 1000)]
)
def test_whole_numbers_are_exact(text, value):
    assert integer(text) == value


def test_a_factory_may_give_one_of_drawchecks_own_laws():
    def power(a):
        return drawcheck.from_cdf(lambda x: x**a, (0, 1))

    values = np.random.default_rng(1).power(3, 5000)
    assert drawcheck.check(values, power, params={"a": 3}, seed=1)
    assert drawcheck.check(values, power, params={"a": 4}, seed=1).verdict == "fail"
