"""The answer for an LCG whose parameters are known."""

from dataclasses import replace

from drawcheck.lcg import exact, reasons
from drawcheck.lcg.answer import Kind, Period
from drawcheck.lcg.brent import find_cycle
from drawcheck.lcg.factoring import factor_modulus
from drawcheck.lcg.recurrence import Lcg
from drawcheck.lcg.spectral import spectral_test, triples

PYTHON_STEPS = 10**7
COMPILED_STEPS = 10**10
_STRIDE = 10**6
_LOW_BITS = 8


def by_theory(lcg: Lcg, timeout: float) -> Period:
    try:
        modulus = factor_modulus(lcg.m, timeout)
    except TimeoutError:
        return _without_factors(lcg, timeout)
    period = exact.period(lcg, modulus)
    answer = _found(lcg, "exact", period, *reasons.reasons(lcg, modulus, period))
    return replace(answer, longest=reasons.longest_period(lcg, modulus))


def by_walking(lcg: Lcg, steps: int | None) -> Period:
    from drawcheck.lcg.walk import fits_a_word, walk

    if fits_a_word(lcg.m):
        steps = steps or COMPILED_STEPS
        period = walk(lcg, steps)
    else:
        steps = steps or PYTHON_STEPS
        period, _ = find_cycle(lcg.step, exact.on_cycle(lcg), steps) or (None, None)
    if period is None:
        return _bound(
            lcg, steps, "Allow more steps, or do not walk: theory gives the exact period."
        )
    return _found(lcg, "walked", period, f"The walk came back after {period:,} steps.")


def _without_factors(lcg: Lcg, timeout: float) -> Period:
    faults = list(reasons.hull_dobell_faults(lcg))
    if not faults:
        return replace(_found(lcg, "exact", lcg.m, reasons.FULL_PERIOD), longest=lcg.m)
    late = f"The modulus could not be factored within {timeout:g} s"
    faults = faults if lcg.c else []
    if period := exact.period_up_to(lcg, _STRIDE):
        return _found(lcg, "exact", period, f"{late}, but a search found the cycle.", *faults)
    remedy = f"{late}, so this is a bound. A longer timeout may give the exact period."
    return _bound(lcg, _STRIDE**2, remedy, *faults)


def _found(lcg: Lcg, kind: Kind, period: int, *why: str) -> Period:
    stuck = [reasons.stuck(lcg)] if period == 1 else []
    return _described(lcg, Period(lcg.name, kind, period, exact.tail(lcg), period, (*stuck, *why)))


def _bound(lcg: Lcg, steps: int, *why: str) -> Period:
    return _described(lcg, Period(lcg.name, "lower bound", None, None, steps, why))


def _described(lcg: Lcg, answer: Period) -> Period:
    """Add all that needs no period."""
    return replace(
        answer,
        a=lcg.a,
        c=lcg.c,
        m=lcg.m,
        seed=lcg.seed,
        origin=lcg.origin,
        low_bits=_low_bit_periods(lcg),
        spectral=spectral_test(lcg),
        triples=triples(lcg),
    )


def _low_bit_periods(lcg: Lcg) -> tuple[int, ...]:
    """Where 2^k divides m, the lowest k bits are an LCG of their own."""
    moduli = (2 ** (lcg.shift + bits) for bits in range(1, _LOW_BITS + 1))
    return tuple(
        exact.period(Lcg(lcg.a % m, lcg.c % m, m, lcg.start % m), factor_modulus(m))
        for m in moduli
        if lcg.m % m == 0
    )
