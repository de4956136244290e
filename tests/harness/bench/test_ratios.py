"""Intervals and verdicts, on laps with a known truth."""

import numpy as np
import pytest

from drawcheck.bench.gate import LOOKS, ROUNDS, Change
from drawcheck.bench.ratios import paired


def test_the_interval_covers_the_true_ratio_through_drift_and_spikes():
    rng, covered = np.random.default_rng(1), 0
    for _ in range(200):
        drift = np.exp(np.cumsum(rng.normal(0, 0.1, 40)))
        noise = rng.lognormal(0, 0.03, (2, 40)) * rng.choice([1, 5], (2, 40), p=[0.9, 0.1])
        found = paired(1.5 * drift * noise[0], drift * noise[1])
        covered += found.low <= 1.5 <= found.high
        assert found.slower
    assert covered >= 192


def verdict(rng, ratio, between, within=0.05, benchmarks=1):
    change = Change("flat/x", {})
    for pairs in range(1, LOOKS[-1] + 1):
        laps = [1, ratio] * rng.lognormal(0, between, 2) * rng.lognormal(0, within, (ROUNDS, 2))
        change.laps.append(laps.tolist())
        if pairs in LOOKS:
            change.decide(0.1, benchmarks)
        if change.verdict != "inconclusive":
            break
    return change.verdict


@pytest.mark.parametrize(("ratio", "expected"), [(1, "pass"), (0.5, "pass"), (1.25, "fail")])
def test_clear_cases_are_decided(ratio, expected):
    rng = np.random.default_rng(2)
    assert {verdict(rng, ratio, between=0.02) for _ in range(30)} == {expected}


def test_processes_that_differ_by_more_than_the_threshold_are_no_slowdown():
    rng = np.random.default_rng(3)
    verdicts = [verdict(rng, 1, between=0.2, within=0.001) for _ in range(40)]
    assert "fail" not in verdicts
    assert verdicts.count("inconclusive") > 15


def test_a_few_slow_processes_do_not_keep_identical_code_from_passing():
    laps = np.random.default_rng(5).lognormal(0, 0.03, (10, ROUNDS, 2))
    laps[[0, 4], :, 1] *= 1.5
    change = Change("flat/x", {}, laps.tolist())
    change.decide(0.1, 1)
    assert change.verdict == "pass"


def test_many_benchmarks_need_more_evidence_to_fail_but_not_to_pass():
    laps = np.random.default_rng(4).lognormal(0, 0.05, (4, ROUNDS, 2)).tolist()
    alone, among = Change("flat/x", {}, laps), Change("flat/x", {}, laps)
    alone.decide(0.1, 1)
    among.decide(0.1, 100)
    assert among.ratio.low < alone.ratio.low < alone.ratio.high == among.ratio.high
