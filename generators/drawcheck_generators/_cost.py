"""Limits for the methods that are slow by nature. A step is one turn of a short loop."""

import math

from drawcheck_generators._params import refuse

MOST_STEPS = 10**7  # in one draw: beyond this, even the fewest draws take minutes
STEPS_A_CASE = 2e8  # about half a second
FEWEST_DRAWS = 2_000  # enough for a verdict at any likely alpha


def affordable(steps: float) -> int | None:
    """How many draws of so many steps to validate, to one digit; None if they need no limit."""
    if steps * 10**7 <= STEPS_A_CASE:
        return None
    draws = max(STEPS_A_CASE / steps, FEWEST_DRAWS)
    return int(round(draws, -int(math.log10(draws))))


def limit_steps(name: str, steps: float, remedy: str) -> None:
    """Refuse params with which a draw would seem to hang."""
    if steps > MOST_STEPS:
        refuse(name, f"be at most {MOST_STEPS:,}, as a draw takes that many steps", steps, remedy)
