"""Periods from step functions and from outputs."""

import random

import numpy as np
import pytest

from drawcheck import lcg_period
from drawcheck.errors import InputError
from drawcheck.lcg.presets import PRESETS, preset
from drawcheck.lcg.recurrence import Lcg


def rho(tail, period):
    return lambda x: x + 1 if x + 1 < tail + period else tail


def test_a_step_function_is_walked():
    answer = lcg_period(lambda x: 75 * x % 65537)
    assert (answer.period, answer.tail, answer.kind) == (65536, 0, "walked")
    assert "a = 75, c = 0 and m = 65537" in answer.reasons[-1]


def test_every_cycle_within_the_steps_is_found():
    for tail in range(20):
        for period in range(1, 20):
            answer = lcg_period(rho(tail, period), seed=0, steps=tail + period)
            assert (answer.period, answer.tail) == (period, tail)


def test_states_may_be_tuples():
    assert lcg_period(lambda s: (s[1], sum(s) % 10), seed=(0, 1)).period == 60  # Pisano's period


def test_no_cycle_gives_a_bound_and_no_guess():
    answer = lcg_period(lambda x: 16807 * x % (2**31 - 1), steps=1000)
    assert (answer.period, answer.tail, answer.kind) == (None, None, "lower bound")
    assert "no cycle within 1,000 steps" in str(answer)


def test_a_step_function_that_sticks():
    answer = lcg_period(lambda x: x * x // 100 % 10_000, seed=1000)  # the middle-square method
    assert (answer.period, answer.tail) == (1, 1)
    assert "sticks: the generator stays at 0" in answer.reasons[0]


def test_step_functions_that_would_mislead_are_refused():
    rng = random.Random(1)
    with pytest.raises(InputError, match="its argument alone"):
        lcg_period(lambda x: rng.randrange(100))
    with pytest.raises(TypeError, match="got list"):
        lcg_period(lambda state: state, seed=[1])
    with pytest.raises(TypeError, match="got NoneType"):
        lcg_period(lambda state: None)
    with pytest.raises(TypeError, match="step function of one argument"):
        lcg_period(lambda rng, size: 1)


@pytest.mark.parametrize("name", PRESETS)
def test_presets_are_recovered_from_twenty_outputs(name):
    lcg = preset(name)
    answer = lcg_period(np.array(lcg.outputs(20), np.uint64))
    assert (answer.a, answer.c, answer.m, answer.kind) == (lcg.a, lcg.c, lcg.m, "exact")
    assert answer.period == lcg_period(name).period


def test_recovery_predicts_outputs_that_it_was_not_given():
    rng = random.Random(1)
    for m in [2**128, 2**61 - 1, 10**12, 2**32, 3**20] * 20:
        lcg = Lcg(rng.randrange(m), rng.choice([0, rng.randrange(m)]), m, rng.randrange(m))
        outputs = lcg.outputs(300)
        if len(set(outputs[:40])) == 40:
            found = lcg_period(outputs[:40])
            assert Lcg(found.a, found.c, found.m, found.seed).outputs(299) == outputs[1:], lcg


def test_signed_words_and_uniforms_are_recovered():
    signed = np.array(preset("ranqd1").outputs(20), np.uint32).view(np.int32)
    assert lcg_period(signed).m == 2**32
    for name in ["ran0", "randu", "drand48", "zx81"]:
        lcg = preset(name)
        found = lcg_period([x / lcg.m for x in lcg.outputs(20)])
        assert (found.a, found.c, found.m) == (lcg.a, lcg.c, lcg.m)


def test_javas_next_int_is_recognised():
    words = np.array([x >> 16 for x in preset("drand48").outputs(20)], np.uint32).view(np.int32)
    assert lcg_period(words).period == 2**48


def test_one_wrong_output_spoils_the_fit():
    outputs = preset("minstd").outputs(500)
    outputs[-1] += 1
    answer = lcg_period(outputs)
    assert (answer.kind, answer.at_least) == ("lower bound", 500)
    assert "fit no LCG" in answer.reasons[0]


def test_equal_outputs_are_not_a_cycle():
    bytes_ = [x >> 8 & 255 for x in preset("zx81").outputs(70_000)]
    assert lcg_period(bytes_[:60_000]).period is None
    answer = lcg_period(bytes_)
    assert (answer.period, answer.tail, answer.kind) == (65536, 0, "walked")


def test_random_outputs_have_no_cycle():
    rng = np.random.default_rng(1)
    for high in [2, 6, 256, 2**40] * 25:
        assert lcg_period(rng.integers(high, size=200)).kind == "lower bound"


def test_a_stream_with_a_tail():
    outputs = iter([900, 17, 33, *[5, 81, 12, 40, 7] * 10])
    answer = lcg_period(lambda: next(outputs), steps=50)
    assert (answer.period, answer.tail) == (5, 3)


def test_an_endless_stream_is_cut_at_its_steps():
    assert lcg_period(iter(random.Random(1).random, None), steps=100).at_least == 100


@pytest.mark.parametrize(
    ("outputs", "words"),
    [
        ([], "Too few outputs"),
        ([16807, 282475249, 1622650073], "Too few outputs"),
        ([2**k for k in range(20)], "more than one modulus"),
        ([1, 2, float("nan")], "Output 3 is nan"),
        (["1"] * 20, "Output 1 is '1'"),
    ],
)
def test_bad_outputs(outputs, words):
    with pytest.raises(InputError, match=words):
        lcg_period(outputs)
