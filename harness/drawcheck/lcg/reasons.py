"""Why an LCG's period is, or is not, the longest that its modulus allows."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from drawcheck.lcg import exact
from drawcheck.lcg.factoring import Modulus
from drawcheck.lcg.recurrence import Lcg

FULL_PERIOD = (
    "The period is full: every seed visits all m states. The Hull–Dobell conditions hold (c is "
    "coprime to m, and a - 1 is a multiple of every prime factor of m, and of 4 if m is)."
)


def longest_period(lcg: Lcg, modulus: Modulus) -> int:
    """The most that any multiplier could give, with this m and with c zero or not as it is."""
    return lcg.m if lcg.c else modulus.carmichael


def hull_dobell_faults(lcg: Lcg, primes: frozenset[int] = frozenset()) -> Iterator[str]:
    """The conditions for a period of m that fail. The `primes` of m, if known, are named."""
    fails = "A Hull–Dobell condition fails:"
    if (shared := math.gcd(lcg.c, lcg.m)) > 1:
        yield f"{fails} c must be coprime to m, but both are multiples of {shared}."
    if exact.coprime_part(lcg.m, lcg.a - 1) > 1:
        missed = " or ".join(str(p) for p in sorted(primes) if (lcg.a - 1) % p)
        fault = f"{lcg.a - 1} is not" + (f" a multiple of {missed}" if missed else "")
        yield f"{fails} a - 1 must be a multiple of every prime factor of m, but {fault}."
    if lcg.m % 4 == 0 and (lcg.a - 1) % 4:
        yield f"{fails} a - 1 must be a multiple of 4 because m is, but {lcg.a - 1} is not."


def reasons(lcg: Lcg, modulus: Modulus, period: int) -> Iterator[str]:
    if period == lcg.m:
        yield FULL_PERIOD
        return
    best = _best_seed(lcg)
    best_period = exact.period(best, modulus)
    if lcg.c:
        yield f"The period is not full: this modulus allows {lcg.m:,}."
        yield from hull_dobell_faults(lcg, modulus.primes)
    else:
        yield _multiplicative(lcg, modulus, best_period)
    if period < best_period:
        yield f"The seed shortens the period: seed {best.seed} gives {best_period:,}."
    if exact.tail(lcg):
        yield (
            f"There is a tail because a and m share the factor {math.gcd(lcg.a, lcg.m)}: "
            "the first state never comes back."
        )
    yield from _sticking_seeds(lcg)


def stuck(lcg: Lcg) -> str:
    """For a period of 1."""
    steps = exact.tail(lcg)
    when = f"from step {steps} on, " if steps else ""
    return f"The seed {lcg.seed} sticks: {when}the state stays at {exact.on_cycle(lcg)} for ever."


def _multiplicative(lcg: Lcg, modulus: Modulus, best_period: int) -> str:
    longest = modulus.carmichael
    if lcg.m not in modulus.primes:
        reached = "reaches that" if best_period == longest else f"reaches only {best_period:,}"
        return (
            "With c = 0 and m not prime, the period cannot be full: this modulus allows "
            f"{longest:,} (Carmichael's λ). This multiplier {reached}, from seeds coprime to m."
        )
    if lcg.a and best_period == longest:
        return (
            "m is prime and a is a primitive root of it, so one cycle holds every state but 0. "
            "That is the full period for c = 0."
        )
    return (
        f"m is prime but a is not a primitive root of it, so no seed gives more than "
        f"{best_period:,}. A primitive root would give the full period, m - 1 = {longest:,}."
    )


def _best_seed(lcg: Lcg) -> Lcg:
    """The period is longest when the first step shares as little as it can with m."""
    least = math.gcd(lcg.a - 1, lcg.c, lcg.m)
    candidates = (replace(lcg, seed=seed) for seed in count())
    return next(x for x in candidates if math.gcd(x.step(x.start) - x.start, lcg.m) == least)


def _sticking_seeds(lcg: Lcg) -> Iterator[str]:
    """The solutions of (a - 1) x + c ≡ 0."""
    number = math.gcd(lcg.a - 1, lcg.m)
    if lcg.c % number:
        return
    spacing = lcg.m // number
    first = -lcg.c // number * pow((lcg.a - 1) // number, -1, spacing) % spacing
    seeds = ", ".join(str((first + i * spacing) ^ lcg.mask) for i in range(min(number, 4)))
    more = f" and {number - 4:,} more" if number > 4 else ""
    yield f"Seeds to avoid, as their state never changes: {seeds}{more}."
