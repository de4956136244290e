"""`serial`: whether a draw says anything about the next few."""

import math

import numpy as np

from drawcheck.arrays import Ints
from drawcheck.checks import tails, words
from drawcheck.checks.finding import Finding, strongest
from drawcheck.checks.independence import dependence
from drawcheck.tally.locator import whole_scores
from drawcheck.tally.plan import Plan, Tally
from drawcheck.tally.values import LAGS, PAIR_LAGS

_LEAK = "state that leaks from one draw into another, or vector lanes that share a stream"


def check(plan: Plan, tally: Tally) -> Finding | None:
    if np.count_nonzero(plan.cells.probs) < 2:
        return None
    values = tally.values
    pairs = [
        _joint(plan, table, f"pair {_apart(lag)}", f"A common cause: {_LEAK}.")
        for lag, table in zip(PAIR_LAGS, values.pairs, strict=True)
    ]
    lattice = "A common cause: a linear generator whose triples lie on a few planes, as RANDU's do."
    triples = _joint(plan, values.triples, "triple", lattice)
    plain = [_ties(plan, values.ties), _correlation(plan, tally), strongest(pairs)]
    best = strongest([*plain, triples])
    # A gross fault fails every part. The plainest part that is beyond doubt describes it best.
    for finding in plain:
        if best and finding and best.log_p < finding.log_p < min(-50, best.log_p / 20):
            return Finding(finding.statistic, best.log_p, finding.message, finding.cause)
    return best


def _apart(lag: int) -> str:
    return "side by side" if lag == 1 else f"{lag} apart"


def _joint(plan: Plan, table: Ints, what: str, cause: str) -> Finding | None:
    found = dependence(table)
    if not found:
        return None
    noun, _, apart = what.partition(" ")
    where = ", then ".join(words.group(plan, *groups) for groups in found.groups)
    detail = words.seen_against(found.seen, f"with one {where}", found.expected, noun)
    subject = f"{words.noun(plan)}s {apart}" if apart else "triples"
    return Finding(found.statistic, found.log_p, f"{subject} are uneven: {detail}", cause)


def _ties(plan: Plan, ties: Ints) -> Finding:
    """In a triple of independent draws, the first is as likely to equal the third as the second."""
    next_to, apart = ties.tolist()
    return Finding(
        next_to - apart,
        tails.binomial(next_to, next_to + apart, 0.5),
        f"in {next_to:,} triples a {words.noun(plan)} equals the next, and in {apart:,} the one"
        " after; the two should match",
        "Draws are copied, or kept from repeating. A common cause: a spare value or a buffer that"
        " is not refreshed.",
    )


def _correlation(plan: Plan, tally: Tally) -> Finding | None:
    """Products of scores form chains, whose mgf is at most a power of one eigenvalue."""
    levels, level_of = np.unique(whole_scores(plan.cells), return_inverse=True)
    probs = np.bincount(level_of, plan.cells.probs)
    levels, probs = levels[probs > 0], probs[probs > 0]
    mean, variance = float(probs @ levels), float(probs @ levels**2)
    terms = tally.values.terms
    if not variance > 0 or not terms[0]:
        return None
    excess = tally.values.products / np.maximum(terms, 1) - mean**2
    at = int(np.argmax(np.abs(excess) * np.sqrt(terms)))
    weights, products = np.sqrt(np.outer(probs, probs)), np.outer(levels, levels) - mean**2

    def log_mgf(tilt: float) -> float:
        if (tilt * products).max() > 600:
            return math.inf
        return math.log(np.linalg.eigvalsh(weights * np.exp(tilt * products))[-1])

    correlation = excess[at] / variance
    usual = 1 / math.sqrt(max(terms[at], 1))
    log_p = 0.0
    if abs(correlation) > 2.5 * usual:
        log_p = tails.chernoff(excess[at], int(terms[at]), variance**2, log_mgf)
    return Finding(
        correlation,
        log_p,
        f"{words.noun(plan)}s {_apart(LAGS[at])} correlate at {correlation:.2g}, where chance"
        f" gives about ±{usual:.1g}",
        f"A common cause: {_LEAK if correlation > -0.2 else 'antithetic pairs, such as x and -x'}.",
    ).among(len(LAGS))
