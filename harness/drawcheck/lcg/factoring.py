"""The prime factors that a period needs, found within a time limit."""

import math
import time
from collections import Counter
from dataclasses import dataclass
from itertools import chain, count

DEFAULT_TIMEOUT = 20.0
_TRIAL_LIMIT = 2**16


@dataclass(frozen=True)
class Modulus:
    """A factored m. Every period modulo m divides m·λ(m), whose primes are `period_primes`."""

    primes: frozenset[int]
    carmichael: int
    period_primes: frozenset[int]


def factor_modulus(m: int, timeout: float = DEFAULT_TIMEOUT) -> Modulus:
    """Raises TimeoutError if m, or p - 1 for one of its primes p, takes longer to factor."""
    deadline = time.monotonic() + timeout
    powers = _factor(m, deadline)
    orders = [
        2 ** (e - 2) if p == 2 and e > 2 else p ** (e - 1) * (p - 1) for p, e in powers.items()
    ]
    period_primes = frozenset(powers).union(*(_factor(p - 1, deadline) for p in powers))
    return Modulus(frozenset(powers), math.lcm(*orders), period_primes)


def _factor(n: int, deadline: float) -> Counter[int]:
    """Trial division settles every preset in less time than SymPy takes to import."""
    powers: Counter[int] = Counter()
    for p in chain([2], range(3, _TRIAL_LIMIT, 2)):
        if p * p > n:
            return powers + Counter([n] if n > 1 else [])
        while n % p == 0:
            powers[p] += 1
            n //= p
    return powers + _factor_rough(n, deadline)


def _factor_rough(n: int, deadline: float) -> Counter[int]:
    from sympy import isprime

    if n == 1:
        return Counter()
    if isprime(n):
        return Counter([n])
    divisor = _divisor(n, deadline)
    return _factor_rough(divisor, deadline) + _factor_rough(n // divisor, deadline)


def _divisor(n: int, deadline: float) -> int:
    """SymPy's factorint has no time limit, so its methods are called in short rounds."""
    from sympy.ntheory import ecm, perfect_power, pollard_rho

    if power := perfect_power(n):
        return int(power[0])
    if divisor := pollard_rho(n, retries=0, max_steps=20_000):
        return int(divisor)
    for curve in count(1):
        if time.monotonic() > deadline:
            break
        bound = min(1000 * curve, 10_000)  # suits factors of up to 20 digits
        try:
            return int(min(ecm(n, B1=bound, B2=100 * bound, max_curve=1, seed=curve)))
        except ValueError:  # this curve found nothing
            continue
    raise TimeoutError
