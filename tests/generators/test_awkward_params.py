"""Params at which the printed algorithms break, and params that must be refused."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from drawcheck import registry
from drawcheck.lcg.uniforms import forced
from drawcheck_generators import average

UNIFORMS = [1e-7, 0.001, 0.2345, 0.4999, 0.7654, 0.999, 1 - 1e-7]
HALVES = {"weights": [0.5, 0.5]}


def inverted(name, params):
    rng = forced(dict(enumerate(UNIFORMS)), seed=1).rng
    output = registry.find(name).bind(params)(rng, len(UNIFORMS))
    return (output[0] if isinstance(output, tuple) else output).tolist()


@pytest.mark.parametrize("variant", ["recursion", "from-mode", "guide"])
@pytest.mark.parametrize("mu", [1e-300, 0.01, 1, 4, 499.5, 500, 745, 746, 1000, 20_000, 1e6])
def test_poisson_inverts_the_cdf(variant, mu):
    assert inverted(f"poisson/{variant}", {"mu": mu}) == stats.poisson.ppf(UNIFORMS, mu).tolist()


@pytest.mark.parametrize("variant", ["recursion", "from-mode", "guide"])
@pytest.mark.parametrize(
    ("n", "p"),
    [(1, 0.5), (9, 0.3), (20, 1 - 2**-53), (1075, 0.5), (5000, 0.999), (1e6, 0.3), (1e14, 2e-14)],
)
def test_binomial_inverts_the_cdf(variant, n, p):
    draws = np.array(inverted(f"binomial/{variant}", {"n": n, "p": p}))
    assert (stats.binom.cdf(draws - 1, n, p) <= UNIFORMS).all()
    assert (stats.binom.cdf(draws, n, p) > UNIFORMS).all()


def test_geometric_keeps_the_digits_of_a_tiny_p():
    draws = inverted("geometric/logarithm", {"p": 1e-14})
    assert draws == pytest.approx([-math.log1p(-u) * 1e14 for u in UNIFORMS], rel=1e-6)


@settings(derandomize=True, database=None, deadline=None, max_examples=50)
@given(st.lists(st.integers(0, 1000), min_size=1, max_size=30).filter(any))
def test_alias_columns_add_up_to_the_table(weights):
    probs = np.array(weights) / sum(weights)
    cutoffs, columns = registry.find("table/alias").setup(probs=probs)
    shares = np.column_stack([cutoffs, 1 - cutoffs]) / len(cutoffs)
    assert np.bincount(columns.ravel() - 1, shares.ravel(), len(probs)) == pytest.approx(probs)


@pytest.mark.parametrize("generator", registry.select(["table"]), ids=lambda g: g.name)
def test_tables_take_tuples_arrays_and_fractional_values(generator):
    params = {"values": (2.5, -1, 0), "probs": np.array([0.1, 0.9, 0], np.float32)}
    output = generator.bind(params)(np.random.default_rng(1), 500)
    assert set(output[0] if isinstance(output, tuple) else output) == {2.5, -1}


@pytest.mark.parametrize(
    ("name", "params", "message"),
    [
        ("poisson/guide", {"mu": -1}, "mu must be a number from 0 to .*, got -1"),
        ("poisson/from-mode", {"mu": math.nan}, "mu must .*, got nan"),
        ("poisson/numpy", {"mu": "4"}, "mu must be a number .*, got '4'"),
        ("poisson/guide", {"mu": 10**400}, "mu must be a number"),
        ("poisson/recursion", {"mu": 1e9}, "mu must be at most 10,000,000.* Use poisson/guide"),
        ("binomial/guide", {"n": 2.5}, "n must be a whole number .*, got 2.5"),
        ("binomial/guide", {"n": math.inf}, "n must be a whole number .*, got inf"),
        ("binomial/guide", {"n": 1e15}, r"n p \(1 - p\) must be"),
        ("binomial/flipped", {"p": 1.1}, "p must be a number from 0 to 1, got 1.1"),
        ("binomial/recursion", {"n": 1e9}, "n p must be at most"),
        ("binomial/trials", {"n": 1e9}, "n must be at most"),
        ("geometric/logarithm", {"p": 0}, "p must be a number from 1e-14 to 1, got 0"),
        ("geometric/numpy", {"p": 1e-16}, "p must be a number from 1e-14 to 1, got 1e-16"),
        ("geometric/trials", {"p": 1e-12}, "Use geometric/logarithm"),
        ("integer/scaled", {"n": 0}, "n must be a whole number from 1"),
        ("integer/scaled", {"n": 2**53}, "n must be a whole number from 1"),
        ("integer/numpy", {"n": True}, "n must .*, got True"),
        ("permutation/swap", {"n": -3}, "n must .*, got -3"),
        ("permutation/pick", {"n": 10**5}, "Use permutation/swap"),
        ("subset/swap", {"r": 11}, "r must be a whole number from 1 to 10, got 11"),
        ("average/sampled", {"k": 1}, "k must be a whole number from 2"),
        ("table/alias", {"probs": [0.5, 0.6]}, "probs must sum to 1, got 1.1"),
        ("table/alias", {"probs": [-0.5, 1.5]}, "probs must not be negative, got -0.5"),
        ("table/guide", {"probs": [math.nan, 1]}, "probs must be finite, got nan"),
        ("table/guide", {"probs": []}, "probs must be a list of one or more numbers"),
        ("table/guide", {"probs": [[0.5], 0.5]}, "probs must be a list"),
        ("table/sorted", {"values": [1, 2]}, "values must have 4 entries, as probs has, got 2"),
        ("table/sorted", {"values": [1, 2, 2, 3]}, "values must differ, got 2"),
        ("table/numpy", {"values": list("abcd")}, "values must be a list of .* numbers"),
        ("table/rejection", {"c": 1.19}, "c must be at least 1.2, .* the value 2, got 1.19"),
        ("table/rejection", {"c": 0.5}, "c must be at least 1.2"),
        ("table/rejection", {"c": math.inf}, "c must be at most"),
        ("table/rejection", {"proposal": [0.5, 0.5] + [0] * 8}, "give the value 3 a chance"),
        ("table/rejection", {"proposal": {1: 1.0}}, "give the value 2 a chance"),
        ("table/rejection", {"proposal": [1.0]}, "proposal must have 10 entries"),
        ("mixture/composition", {"weights": [1, 1]}, "weights must sum to 1, got 2"),
        ("mixture/composition", {"weights": [1]}, "parts must be a list of 1 law"),
        ("mixture/composition", HALVES | {"parts": ["norm()", "nrom()"]}, r"parts\[1\] must be"),
        ("mixture/composition", HALVES | {"parts": ["norm(0, -1)", 3]}, "valid parameters"),
        ("mixture/composition", HALVES | {"parts": [{1: 0.5}, 3]}, r"In parts\[0\], probs must"),
    ],
)
def test_bad_params_are_refused(name, params, message):
    generator = registry.find(name)
    with pytest.raises(ValueError, match=message):
        generator.bind(generator.complete(params))


def test_an_average_needs_a_term_for_each_index():
    with pytest.raises(ValueError, match="a must return one term an index"):
        average.estimate(np.random.default_rng(1), 1, np.sum, n=10, k=5)
