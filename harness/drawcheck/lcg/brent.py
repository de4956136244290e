"""The cycle of any step function, by Brent's method, in constant memory."""

from collections.abc import Callable, Iterator
from typing import Any


def find_cycle(step: Callable[[Any], Any], start: Any, steps: int) -> tuple[int, int] | None:
    """The period and the tail. None proves that no state repeats within `steps` steps."""
    state = start
    for window in _windows(steps):
        anchor = state
        for period in range(1, window + 1):
            state = step(state)
            if state == anchor:
                return period, _tail(step, start, period)
    return None


def _windows(steps: int) -> Iterator[int]:
    """Doubling windows that add up to `steps`, then one that holds any cycle entered by then."""
    walked = 0
    while walked < steps:
        yield (window := min(walked + 1, steps - walked))
        walked += window
    yield steps


def _tail(step: Callable[[Any], Any], start: Any, period: int) -> int:
    behind = ahead = start
    for _ in range(period):
        ahead = step(ahead)
    tail = 0
    while behind != ahead:
        behind, ahead, tail = step(behind), step(ahead), tail + 1
    return tail
