"""The period and tail of a known LCG, by number theory."""

import math

from drawcheck.lcg.factoring import Modulus
from drawcheck.lcg.recurrence import Lcg


def coprime_part(m: int, other: int) -> int:
    """What is left of m once every prime that it shares with `other` is divided out."""
    return m // math.gcd(m, pow(other, m.bit_length(), m))


def tail(lcg: Lcg) -> int:
    """Steps before the cycle: modulo the primes that a shares with m, the state comes to rest."""
    shared = lcg.m // coprime_part(lcg.m, lcg.a)
    state, steps = lcg.start, 0
    while (lcg.step(state) - state) % shared:
        state, steps = lcg.step(state), steps + 1
    return steps


def on_cycle(lcg: Lcg) -> int:
    """The first state that comes round again."""
    return lcg.jump(lcg.start, tail(lcg))


def period(lcg: Lcg, modulus: Modulus) -> int:
    """Strip primes from m·λ(m), a multiple of the period, while the jump still returns."""
    state, steps = on_cycle(lcg), lcg.m * modulus.carmichael
    for p in modulus.period_primes:
        while steps % p == 0 and lcg.jump(state, steps // p) == state:
            steps //= p
    return steps


def period_up_to(lcg: Lcg, stride: int) -> int | None:
    """The period if it is at most stride², with no factoring: Shanks's baby and giant steps."""
    first = state = on_cycle(lcg)
    position = {}
    for baby in range(stride):
        position[state] = baby
        state = lcg.step(state)
        if state == first:
            return baby + 1
    a, c = lcg.leap(stride)
    for giant in range(1, stride + 1):
        if state in position:
            return giant * stride - position[state]
        state = (a * state + c) % lcg.m
    return None
