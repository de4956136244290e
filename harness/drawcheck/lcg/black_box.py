"""The answer for a generator known only by its outputs, or by its step function."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from numbers import Integral, Real
from typing import Any

from drawcheck.errors import InputError, InputTypeError
from drawcheck.lcg import known, recovery
from drawcheck.lcg.answer import Period
from drawcheck.lcg.brent import find_cycle
from drawcheck.lcg.recurrence import Lcg
from drawcheck.lcg.repeats import longest_repeat

_TRIAL_STEPS = 50


def from_outputs(name: str, values: Iterable[Any], timeout: float) -> Period:
    outputs = _numbers(values)
    if len(outputs) < recovery.MIN_OUTPUTS:
        raise InputError(
            f"Too few outputs: got {len(outputs)}, and it takes at least {recovery.MIN_OUTPUTS} "
            "to recover an LCG and confirm it. Give 20 or more consecutive ones."
        )
    whole = all(isinstance(output, int) for output in outputs)
    lcg = recovery.from_states(outputs) if whole else recovery.from_uniforms(outputs)
    unsettled = whole and lcg is not None and not recovery.is_settled(lcg, outputs)
    if whole and lcg is None:
        lcg = recovery.from_high_bits(outputs)
    if lcg and not unsettled:
        return _recovered(replace(lcg, name=name), len(outputs), timeout)

    repeat = longest_repeat(outputs)
    fresh = len(outputs) - repeat.matched
    if repeat.convincing:
        seen = (
            f"The last {repeat.matched:,} outputs repeat those {repeat.period:,} before them. "
            "This is the period of the outputs; a state with hidden bits may have a longer one."
        )
        return _walked(name, repeat.period, fresh - repeat.period, outputs[-1], seen)
    if unsettled or (whole and recovery.has_not_wrapped(outputs)):
        raise InputError(
            f"Too few outputs: these {len(outputs):,} fit more than one modulus. Give more."
        )
    misfit = (
        f"These {len(outputs):,} outputs fit no LCG. They may be truncated, rounded or shuffled "
        "states, not consecutive, or from another kind of generator. For an exact period give "
        "whole states, or a, c and m; for a better bound give more outputs."
    )
    return Period(name, "lower bound", None, None, fresh, (misfit,))


def from_step(name: str, step: Callable[[Any], Any], seed: Any, steps: int | None) -> Period:
    steps = steps or known.PYTHON_STEPS
    states = _trial_states(step, seed)
    if cycle := find_cycle(step, seed, steps):
        period, tail = cycle
        state = seed
        for _ in range(tail if period == 1 else 0):
            state = step(state)
        seen = f"Brent's method saw a state come back after {period:,} steps."
        answer = _walked(name, period, tail, state, seen)
    else:
        answer = Period(
            name, "lower bound", None, None, steps, ("Allow more steps to see further.",)
        )
    return replace(
        answer,
        seed=int(seed) if isinstance(seed, Integral) else None,
        reasons=(*answer.reasons, *_resemblance(states)),
    )


def _numbers(values: Iterable[Any]) -> list[Any]:
    """Python's own ints, which cannot overflow, wherever a value is whole."""
    outputs: list[Any] = []
    for value in values:
        if type(value) is int or isinstance(value, Integral):
            outputs.append(int(value))
        elif isinstance(value, Real) and math.isfinite(value):
            outputs.append(int(float(value)) if value % 1 == 0 else float(value))
        else:
            raise InputError(
                f"Output {len(outputs) + 1:,} is {value!r:.60}. Each must be one finite number."
            )
    return outputs


def _recovered(lcg: Lcg, count: int, timeout: float) -> Period:
    answer = known.by_theory(lcg, timeout)
    dropped = f" Each is the state without its low {lcg.shift} bits." if lcg.shift else ""
    how = (
        f"a, c and m were recovered from the outputs, and confirmed on all {count:,}.{dropped} "
        "The seed is the state at the first."
    )
    return replace(answer, reasons=(how, *answer.reasons))


def _walked(name: str, period: int, tail: int, last: Any, seen: str) -> Period:
    why = f"The seed sticks: the generator stays at {last}." if period == 1 else seen
    return Period(name, "walked", period, tail, period, (why,))


def _trial_states(step: Callable[[Any], Any], seed: Any) -> list[Any]:
    """A first few states, which show the mistakes that would otherwise give a false period."""
    states = [seed]
    for _ in range(_TRIAL_STEPS):
        state = step(states[-1])
        if state is None or type(state).__hash__ is None:
            raise InputTypeError(
                "A step function must return the next state as a number or a tuple, "
                f"got {type(state).__name__}."
            )
        if state != (again := step(states[-1])):
            raise InputError(
                f"The step function turned {states[-1]} into {state} and then into {again}. It "
                "must depend on its argument alone. Otherwise give its outputs instead."
            )
        states.append(state)
    return states


def _resemblance(states: Sequence[Any]) -> list[str]:
    """A function may do anything on states not yet seen, so a fit is advice and not the answer."""
    if not all(isinstance(state, Integral) for state in states):
        return []
    whole = [int(state) for state in states[1:]]
    lcg = recovery.from_states(whole)
    if lcg is None or not recovery.is_settled(lcg, whole):
        return []
    return [
        f"Its first {len(whole)} states fit the LCG with a = {lcg.a}, c = {lcg.c} and m = {lcg.m}. "
        "If that is what it computes, give those for the exact period and the reasons."
    ]
