"""From a race's results and timings to its record: ratios, the fastest, and what to use."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cmp_to_key
from itertools import combinations
from typing import Any

from drawcheck.bench.races import Race
from drawcheck.bench.ratios import TIE, Ratio, paired
from drawcheck.bench.rounds import Timing
from drawcheck.result import Result, brief

_NOTABLE_DRAWS = 1000  # a set-up that fewer draws pay for is not worth a word


@dataclass(frozen=True)
class Variant:
    result: Result
    flaw: str | None
    timing: Timing

    @property
    def name(self) -> str:
        return self.result.name

    @property
    def correct(self) -> bool:
        return self.result.passed and not self.flaw and not self.timing.error

    def over(self, other: "Variant") -> Ratio:
        return paired(self.timing.laps, other.timing.laps)


def compare(race: Race, variants: Sequence[Variant]) -> dict[str, Any]:
    """The correct variants come first, from the fastest. Ratios are to the first."""
    timed = [variant for variant in variants if variant.timing.laps]
    # By the ratios round by round, not by each one's own median, so that none comes out under 1.
    timed.sort(key=cmp_to_key(lambda one, other: 1 if one.over(other).ratio > 1 else -1))
    correct = [variant for variant in timed if variant.correct]
    wrong = [variant for variant in timed if not variant.correct]
    fastest = [variant for variant in correct if not variant.over(correct[0]).slower]
    return {
        "family": race.family,
        "params": brief(race.params),
        "fastest": [variant.name for variant in fastest],
        "advice": _advice(fastest, correct),
        "variants": [
            _row(variant, correct[0] if correct else None)
            for variant in (*correct, *wrong, *(v for v in variants if not v.timing.laps))
        ],
        "pairs": [
            {"name": slower.name, "against": faster.name, **slower.over(faster).fields()}
            for faster, slower in combinations(correct, 2)
        ],
    }


def _row(variant: Variant, best: Variant | None) -> dict[str, Any]:
    result, timing = variant.result, variant.timing
    ratio = dict.fromkeys(("ratio", "ratio_low", "ratio_high"))
    counts = result.iterations
    return {
        "name": variant.name,
        "verdict": "error" if timing.error else result.verdict,
        **({"flaw": variant.flaw} if variant.flaw else {}),
        "seconds_per_draw": timing.seconds,
        "setup_seconds": timing.setup_seconds,
        **(variant.over(best).fields() if best and timing.laps else ratio),
        "iterations_per_draw": counts["mean"] / counts["group"] if counts else None,
        "uniforms_per_draw": timing.uniforms_per_draw,
        "draws_per_call": timing.batch,
    }


def _advice(fastest: Sequence[Variant], correct: Sequence[Variant]) -> str:
    if not correct:
        return "Use none of these: no variant is known to be correct."
    best, names = correct[0], " or ".join(variant.name for variant in fastest)
    if len(correct) == 1:
        return f"Use {names}: it is the only correct variant here."
    if len(fastest) == 1:
        lead = correct[1].over(best)
        reason = (
            f"it is {lead.ratio:,.2f} times as fast as the next, {correct[1].name}"
            f" ({lead.low:,.2f} to {lead.high:,.2f})"
        )
    elif all(variant.over(best).ratio <= TIE for variant in fastest):
        reason = f"they are within {TIE - 1:.0%} of each other, which is a tie"
    else:
        reason = "the timings cannot tell them apart"
    return f"Use {names}: {reason}{_short_runs(best, correct[1:], fastest)}."


def _short_runs(best: Variant, others: Sequence[Variant], fastest: Sequence[Variant]) -> str:
    """A clause on the variant that wins until the best one's set-up has paid for itself."""

    def break_even(other: Variant) -> float:
        saved = (other.timing.seconds or 0) - (best.timing.seconds or 0)
        spent = (best.timing.setup_seconds or 0) - (other.timing.setup_seconds or 0)
        return spent / saved if saved > 0 else 0

    tied = {variant.name for variant in fastest}
    rival = max((v for v in others if v.name not in tied), key=break_even, default=None)
    if rival is None or break_even(rival) < _NOTABLE_DRAWS:
        return ""
    draws = float(f"{break_even(rival):.1g}")
    return f"; with under about {draws:,.0f} draws for each set-up, {rival.name} is faster"
