"""The textbook's examples, with expected values from theory."""

import math
import random

import numpy as np
import pytest
from scipy import stats

import drawcheck
from drawcheck import registry
from drawcheck.lcg.uniforms import counted, forced, on_preset
from drawcheck_generators import average, normal, permutation

FOUR = {"values": [1, 2, 3, 4], "probs": [0.20, 0.15, 0.25, 0.40]}
TEN = {"probs": [0.11, 0.12, 0.09, 0.08, 0.12, 0.10, 0.09, 0.09, 0.10, 0.10]}


def sample(name, size, params, uniforms=()):
    rng = forced(dict(enumerate(uniforms)), seed=1).rng
    return registry.find(name).bind(params)(rng, size)


def near(draws, mean):
    return abs(draws.mean() - mean) < 5 * draws.std() / math.sqrt(len(draws))


@pytest.mark.parametrize(("name", "mean"), [("table/inversion", 2.85), ("table/sorted", 2.10)])
def test_mean_comparisons(name, mean):
    claimed = registry.at(registry.find(name).iterations, FOUR)
    assert sum(count * p for count, p in claimed.items()) == pytest.approx(mean)
    assert near(sample(name, 100_000, FOUR)[1], mean)


def test_inversion_cuts_the_unit_interval_at_the_running_sums():
    table = {"values": [0, 1, 2], "probs": [0.3, 0.2, 0.5]}
    uniforms = [0, 0.29, 0.31, 0.49, 0.5, 0.99]
    assert sample("table/inversion", 6, table, uniforms)[0].tolist() == [0, 0, 1, 1, 2, 2]
    assert sample("table/guide", 6, table, uniforms).tolist() == [0, 0, 1, 1, 2, 2]


@pytest.mark.parametrize("size", [100, 1_000, 10_000])
def test_rejection_takes_c_rounds(size):
    assert registry.at(registry.find("table/rejection").rejection_constant, TEN) == 1.2
    _, rounds = sample("table/rejection", size, TEN)
    assert abs(rounds.mean() - 1.2) < 5 * math.sqrt(1.2 * 0.2 / size)


def test_rejection_accepts_under_p_over_012():
    # Y = 4 has p = 0.08, so it is accepted for U under 2/3.
    draws, rounds = sample("table/rejection", 1, TEN, [0.35, 0.67, 0.35, 0.66])
    assert (draws[0], rounds[0]) == (4, 2)


@pytest.mark.parametrize(
    ("proposal", "c"), [([0.1, 0.1, 0.4, 0.4], 2), ({5: 0.2, 4: 0.2, 3: 0.2, 2: 0.2, 1: 0.2}, 2)]
)
def test_rejection_finds_c_for_any_proposal(proposal, c):
    draws, rounds = sample("table/rejection", 100_000, FOUR | {"proposal": proposal})
    assert near(rounds, c)
    assert stats.chisquare(np.bincount(draws)[1:], 1e5 * np.array(FOUR["probs"])).pvalue > 1e-6


def test_composition_splits_in_halves():
    table = {"probs": [0.05] * 5 + [0.15] * 5}
    assert registry.find("table/composition").setup(**table).share == pytest.approx(0.5)
    for u in (0.01, 0.33, 0.77, 0.99):
        assert sample("table/composition", 1, table, [0.499, u]) == int(10 * u) + 1
        assert sample("table/composition", 1, table, [0.501, u]) == int(5 * u) + 6


@pytest.mark.parametrize(
    ("picks", "order"),
    # A pick of k at step k leaves the order alone, which shows the steps before it.
    [((2, 3, 2), [2, 3, 4, 1]), ((2, 3, 1), [3, 2, 4, 1]), ((4, 3, 2), [2, 1, 4, 3])],
)
def test_swap_trace(picks, order):
    uniforms = {i: (pick - 0.5) / (4 - i) for i, pick in enumerate(picks)}
    rows = permutation.swap(forced(uniforms, seed=1).rng, 1, np.array([2, 1, 4, 3]))
    assert rows.tolist() == [order]


def test_a_subset_is_the_end_of_a_shuffle():
    shuffled = sample("permutation/swap", 1, {"n": 10})
    assert sample("subset/swap", 1, {"n": 10, "r": 3}).tolist() == shuffled[:, -3:].tolist()


def test_pythons_shuffle_passes():
    def shuffles(rng, size):
        shuffler = random.Random(int(rng.integers(2**63)))
        rows = [list(range(52)) for _ in range(size)]
        for row in rows:
            shuffler.shuffle(row)
        return np.array(rows)

    drawcheck.assert_distribution(shuffles, "permutation(52)", draws=10_000, seed=1)


def test_average_of_ten_billion_terms():
    n, k = 10**10, 100_000
    (mean,), (error,) = average.estimate(np.random.default_rng(1), 1, lambda i: i / n, n, k)
    assert error == pytest.approx(math.sqrt(1 / 12 / k), rel=0.01)
    assert abs(mean - 0.5) < 5 * error


def test_a_mixture_takes_every_form_of_part():
    parts = [{"1": 0.5, 2: 0.5}, "{3: 1}", stats.uniform(10, 1), stats.Uniform(a=20, b=21)]
    params = {"weights": (0.1, 0.2, 0.3, 0.4), "parts": parts}
    assert near(sample("mixture/composition", 100_000, params), 0.15 + 0.6 + 3.15 + 8.2)
    assert drawcheck.check("mixture/composition", params=params, draws=50_000, seed=1).passed


def test_a_mixture_of_many_integer_parts_gives_integers():
    params = {"weights": [1 / 300] * 300, "parts": [{i: 1} for i in range(300)]}
    draws = sample("mixture/composition", 30_000, params)
    assert draws.dtype == np.int64
    assert stats.chisquare(np.bincount(draws, minlength=300)).pvalue > 1e-6


@pytest.mark.parametrize(
    ("sampler", "uniforms", "margin"),
    [
        (normal.box_muller, 2, 0),
        (normal.box_muller_pair, 1, 0),
        (normal.polar, 4 / math.pi, 0.015),
        (normal.sum_of_twelve, 12, 0),
    ],
)
def test_uniforms_per_normal(sampler, uniforms, margin):
    stream = counted(seed=1)
    sampler(stream.rng, 100_000)
    assert abs(stream.used / 100_000 - uniforms) <= margin


def test_the_logarithm_taken_twice_is_nan_once_in_e():
    assert near(np.isnan(sample("normal/box-muller-log-twice", 100_000, {})), 1 / math.e)


def test_fifteen_bits_end_at_456():
    assert sample("normal/box-muller-15-bit", 1, {}, [0, 0])[0] == pytest.approx(4.56, abs=0.001)


def test_ran0_leaves_the_left_tail_empty():
    # A true normal has 24 of these draws below −4.57.
    rng = on_preset("ran0", seed=1).rng
    assert -4.57 < min(normal.box_muller_ran0(rng, 10**6).min() for _ in range(10)) < -4.3
