"""The compiled bit generators."""

import copy
import gc

import numpy as np
import pytest
from numba import njit
from scipy import stats

from drawcheck import lcg_period
from drawcheck.lcg.lcg_bits import lcg_bits
from drawcheck.lcg.presets import PRESETS, preset
from drawcheck.lcg.uniforms import counted, forced, on_preset, stream_period

EDGES = [0.0, 2.0**-53, 0.5, 1 - 2.0**-53]


@pytest.mark.parametrize("name", PRESETS)
def test_a_uniform_is_one_step(name):
    lcg = preset(name)
    uniforms = np.random.Generator(lcg_bits(lcg, lcg.start)).random(10_000)
    expected = [x / (lcg.m >> lcg.shift) for x in lcg.outputs(10_000)]
    np.testing.assert_allclose(uniforms, expected, rtol=0, atol=2**-52 if name == "mmix" else 0)


@pytest.mark.parametrize("name", PRESETS)
def test_the_greatest_state_stays_below_one(name):
    lcg = preset(name)
    before = (lcg.m - 1 - lcg.c) * pow(lcg.a, -1, lcg.m) % lcg.m
    assert 0.9999 < np.random.Generator(lcg_bits(lcg, before)).random() < 1


@pytest.mark.parametrize("name", PRESETS)
def test_a_stream_resumes_from_its_seed_and_count(name):
    whole = on_preset(name, 2**70)
    whole.rng.normal(size=100)
    whole.rng.integers(6, size=7)
    resumed = on_preset(name, 2**70, whole.used)
    assert np.array_equal(resumed.rng.random(5), whole.rng.random(5))
    assert resumed.used == whole.used


@pytest.mark.parametrize("name", ["randu", "zx81"])
def test_streams_start_on_the_longest_cycle(name):
    states = {round(on_preset(name, seed).rng.random() * preset(name).m) for seed in range(30)}
    assert len(states) > 25
    assert {lcg_period(name, seed=state).period for state in states} == {stream_period(name)}


@pytest.mark.parametrize("name", PRESETS)
@pytest.mark.parametrize("width", [32, 64])
def test_no_bit_of_a_word_sticks_or_alternates(name, width):
    """Either gives a rate of 0 or 1. No binomial bound applies: RANDU's words are dependent."""
    words = on_preset(name, 1).rng.integers(2**width, size=4000, dtype=f"uint{width}")
    bits = np.unpackbits(words.view(np.uint8)).reshape(-1, width)
    for events in (bits, bits[1:] ^ bits[:-1]):
        assert np.abs(events.mean(axis=0) - 0.5).max() < 0.1


def test_numpys_samplers_are_right_on_mmix():
    rng = on_preset("mmix", 1).rng
    gc.collect()  # the Generator alone must keep the stream alive
    assert stats.kstest(rng.normal(size=10**5), "norm").pvalue > 1e-6
    assert stats.chisquare(np.bincount(rng.integers(1000, size=10**5))).pvalue > 1e-6


def test_counted_is_sfc64():
    uniforms = counted(5)
    expected = np.random.Generator(np.random.SFC64(5)).random(1000)
    assert np.array_equal(uniforms.rng.random(1000), expected)
    assert uniforms.used == 1000


def test_compiled_samplers_draw_from_the_same_stream():
    sampler = njit(lambda rng: rng.random() + rng.random())
    uniforms = forced({0: 0.5, 1: 0.0}, 1)
    assert (sampler(uniforms.rng), uniforms.used) == (0.5, 2)


def test_forcing_changes_only_the_chosen_positions():
    expected = counted(1).rng.random(10)
    expected[[0, 1, 4, 7]] = EDGES
    chosen = dict(reversed(list(zip([0, 1, 4, 7], EDGES, strict=True))))
    assert np.array_equal(forced(chosen, 1).rng.random(10), expected)


@pytest.mark.parametrize("width", [32, 64])
def test_forced_words(width):
    rng = forced(dict(enumerate(EDGES)), 1).rng
    words = rng.integers(2**width, size=4, dtype=f"uint{width}")
    assert words.tolist() == [0, 1, 2 ** (width - 1), 2**width - 1]


def test_copies_and_children():
    uniforms = counted(1)
    assert copy.deepcopy(uniforms.rng).random() == uniforms.rng.random()
    uniforms.rng.spawn(2)[1].random(3)
    assert uniforms.used == 4
