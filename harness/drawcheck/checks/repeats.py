"""`repeats`: a run of draws, or a whole row, that comes twice though chance cannot explain it."""

import math

import numpy as np

from drawcheck.arrays import Array
from drawcheck.checks import tails, words
from drawcheck.checks.finding import Finding, strongest
from drawcheck.tally.kernels import RUN_BITS
from drawcheck.tally.plan import Plan, Tally

_HASH_BITS = 128


def check(plan: Plan, tally: Tally) -> Finding | None:
    return strongest([_rows(plan, tally), _runs(plan, tally)])


def twins(hashes: Array) -> tuple[Array, Array]:
    """The indices of the neighbours, in sorted order, whose two words of hash are both equal."""
    ordered = np.sort(hashes[:, 0])
    suspects = np.flatnonzero(np.isin(hashes[:, 0], ordered[1:][ordered[1:] == ordered[:-1]]))
    suspects = suspects[np.lexsort(hashes[suspects].T)]
    same = (hashes[suspects[1:]] == hashes[suspects[:-1]]).all(axis=1)
    return suspects[:-1][same], suspects[1:][same]


def _runs(plan: Plan, tally: Tally) -> Finding | None:
    if not any(map(len, tally.values.runs)):
        return None
    (runs,) = tally.values.runs
    earlier, later = twins(runs[:, 1:3])
    noun = words.noun(plan)
    if not len(later):
        return Finding(0, 0, f"none of {len(runs):,} sampled runs of {noun}s comes twice")
    first = np.argmin(runs[later, 3])
    a, b = int(runs[earlier[first], 3]) + 1, int(runs[later[first], 3]) + 1
    return Finding(
        len(later),
        2 * math.log(tally.draws) - (min(RUN_BITS, _HASH_BITS) - 1) * math.log(2),
        f"the run that ends at {noun} {a:,} comes again {b - a:,} places later; {len(later):,} of"
        f" {len(runs):,} sampled runs are repeats, where none was expected",
        "A common cause: a reused or short seed, a buffer served twice, or a short period.",
    )


def _rows(plan: Plan, tally: Tally) -> Finding | None:
    """Row i repeats an earlier one with chance at most i / outcomes, whatever came before."""
    if not plan.rows or not tally.rows or sum(map(len, tally.rows.hashes)) < 2:
        return None
    hashes = np.concatenate(tally.rows.hashes)
    seen, count = len(twins(hashes)[1]), len(hashes)
    log_outcomes = min(plan.rows.log_outcomes, _HASH_BITS * math.log(2)) - 1e-9
    mean = count * (count - 1) / 2 * math.exp(-log_outcomes)
    return Finding(
        seen,
        tails.excess(mean, seen - mean),
        f"{seen:,} of {count:,} rows repeat an earlier one, where {words.amount(mean)} at most"
        " were expected",
        "Only some outcomes can be reached. A common cause: a seed or state with too few bits.",
    )
