"""`chi-square`: Pearson's test, on coarse and on fine groups of cells."""

from collections.abc import Callable
from functools import partial

import numpy as np

from drawcheck.arrays import Floats, Ints
from drawcheck.checks import tails, words
from drawcheck.checks.finding import Finding, strongest
from drawcheck.laws.pooling import pool
from drawcheck.tally.plan import Plan, Tally

_LEVELS = (4, 32, 256, 4096)
_EVEN_SHARE = 0.05  # of the p-value's budget, for a fit that is too good

Where = Callable[[int, int], str]


def check(plan: Plan, tally: Tally) -> Finding | None:
    return test(tally.values.counts, plan.cells.probs, partial(words.place, plan), words.noun(plan))


def test(counts: Ints, probs: Floats, where: Where, noun: str) -> Finding | None:
    """Test counts against probabilities, leaving out the cells outside the support."""
    counts = np.where(probs > 0, counts, 0)
    expected = probs * counts.sum()
    finest = pool(expected, tails.LEAST_EXPECTED)
    coarser = [pool(expected, 0.9 * counts.sum() / g) for g in _LEVELS if 4 * g <= len(finest)]
    findings = [
        _at(starts, counts, expected, where, noun)
        for starts in [*coarser, finest]
        if len(starts) > 1
    ]
    return strongest(findings)


def _at(starts: Ints, counts: Ints, by_cell: Floats, where: Where, noun: str) -> Finding:
    seen, expected = np.add.reduceat(counts, starts), np.add.reduceat(by_cell, starts)
    freedom = len(starts) - 1
    statistic, log_p = tails.pearson(seen, expected, freedom)
    summary = f"chi-square is {statistic:,.1f} over {len(starts):,} groups"
    if freedom >= 8 and (even := tails.too_even(statistic, expected)) < min(log_p, -10):
        return Finding(
            statistic,
            even,
            f"{summary}, far under the {freedom:,} that chance gives",
            "The draws are too even to be independent. A common cause: stratified or quasi-random"
            " points, or a generator that has run through much of its period.",
        ).among(1 / _EVEN_SHARE)
    worst = int(np.argmax((seen - expected) ** 2 / expected))
    first, end = np.append(starts, len(counts))[worst : worst + 2].tolist()
    detail = words.seen_against(int(seen[worst]), where(first, end), expected[worst], noun)
    fine = "Many narrow ranges are off. A common cause: a coarse table, or too few random bits."
    broad = "The shape is wrong. A common cause: a wrong parameter, or a wrong constant."
    return Finding(
        statistic,
        log_p,
        f"{summary}, where about {freedom:,} is usual; the worst has {detail}",
        fine if len(starts) > 100 else broad,
    ).among(1 / (1 - _EVEN_SHARE))
