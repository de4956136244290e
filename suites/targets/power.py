"""Print the table of power: the smallest fault of each kind that a test catches 9 times in 10."""

from bisect import bisect_left
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from itertools import product

import numpy as np
from numpy.random import Generator
from scipy import signal, special, stats

import drawcheck
from drawcheck.arrays import Array, Floats

DRAWS, ALPHA, BINS = 10**7, 1e-6, 1000
SIZES = [step * 10.0**power for power in range(-7, 0) for step in (1, 1.5, 2, 3, 5, 7)]
WIDTH = 10**6  # of the law on the integers


def normal(rng: Generator) -> Floats:
    return rng.standard_normal(DRAWS)


def picked(rng: Generator, share: float) -> Array:
    return rng.integers(1, DRAWS, rng.binomial(DRAWS, share))


def cut_tails(rng: Generator, size: float) -> Array:
    return special.ndtri(rng.uniform(size / 2, 1 - size / 2, DRAWS))


def wild(rng: Generator, size: float) -> Array:
    x = normal(rng)
    x[picked(rng, size)] = 10
    return x


def dent(rng: Generator, size: float) -> Array:
    x = normal(rng)
    inside = np.flatnonzero((x >= 1) & (x < 1.01))
    lost = inside[rng.random(len(inside)) < size]
    x[lost] = rng.standard_normal(len(lost))
    return x


def correlated(rng: Generator, size: float) -> Array:
    return signal.lfilter([np.sqrt(1 - size**2)], [1, -size], normal(rng))


def copied(rng: Generator, size: float) -> Array:
    x, at = normal(rng), picked(rng, size)
    x[at] = x[at - 1]
    return x


def served_twice(rng: Generator, size: float) -> Array:
    x, length = normal(rng), max(int(size * DRAWS), 1)
    x[-length:] = x[:length].copy()
    return x


def too_even(rng: Generator, size: float) -> Array:
    k = rng.integers(WIDTH, size=DRAWS)
    k[picked(rng, size)] &= -2
    return k


FAULTS: dict[str, Callable[[Generator, float], Array]] = {
    "The mean is off by": lambda rng, size: normal(rng) + size,
    "The standard deviation is off by": lambda rng, size: normal(rng) * (1 + size),
    "The tails are cut off, losing a probability of": cut_tails,
    "Draws are wild (equal to 10) at a rate of": wild,
    "The range from 1 to 1.01 loses a share of": dent,
    "Neighbours correlate at": correlated,
    "Draws copy the one before at a rate of": copied,
    "One stretch comes twice, as a share of the draws": served_twice,
    "Integers below 10^6 lose their last bit at a rate of": too_even,
}


def ours(x: Array) -> bool:
    law = f"randint(0, {WIDTH})" if x.dtype.kind == "i" else "norm"
    return drawcheck.check(x, law, alpha=ALPHA).verdict == "fail"


def uniforms(x: Array) -> Floats:
    return (x + 0.5) / WIDTH if x.dtype.kind == "i" else special.ndtr(x)


def ks(x: Array) -> bool:
    """The statistic of `scipy.stats.kstest`, which takes five times as long to find it."""
    gap = np.abs(uniforms(np.sort(x)) - (np.arange(DRAWS) + 0.5) / DRAWS).max() + 0.5 / DRAWS
    return bool(stats.kstwobign.sf(gap * np.sqrt(DRAWS)) < ALPHA)


def chi_square(x: Array) -> bool:
    counts = np.bincount((uniforms(x) * BINS).astype(int).clip(max=BINS - 1), minlength=BINS)
    return bool(stats.chisquare(counts).pvalue < ALPHA)


TESTS = {"drawcheck": ours, "KS": ks, f"Chi-square, {BINS:,} bins": chi_square}


def smallest(fault: str, test: str) -> str:
    def caught(size: float) -> bool:
        trials = (FAULTS[fault](np.random.default_rng(seed), size) for seed in range(10))
        misses = (x for x in trials if not TESTS[test](x))
        return next(misses, None) is None or next(misses, None) is None

    at = bisect_left(SIZES, True, key=caught)
    return f"{SIZES[at]:.2g}" if at < len(SIZES) else f"not at {SIZES[-1]:.2g}"


def main() -> None:
    print("| Fault |", " | ".join(TESTS), "|")
    print("|---" * (len(TESTS) + 1) + "|")
    with ProcessPoolExecutor() as pool:
        found = pool.map(smallest, *zip(*product(FAULTS, TESTS), strict=True))
        for fault in FAULTS:
            print(f"| {fault} |", " | ".join(next(found) for _ in TESTS), "|", flush=True)


if __name__ == "__main__":
    main()
