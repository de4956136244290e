"""Ratios of times, with intervals. Pure functions of laps that were taken side by side."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from drawcheck.arrays import Floats

TIE = 1.05
_RESAMPLES = 2000


@dataclass(frozen=True)
class Ratio:
    ratio: float
    low: float
    high: float

    @property
    def slower(self) -> bool:
        """Whether all of the interval lies beyond a tie."""
        return self.low > TIE

    @property
    def faster(self) -> bool:
        return self.high < 1 / TIE

    def fields(self) -> dict[str, float]:
        return {"ratio": self.ratio, "ratio_low": self.low, "ratio_high": self.high}


def paired(laps: ArrayLike, others: ArrayLike) -> Ratio:
    """The median of the ratio round by round, which drift cancels out of, with a 99% interval."""
    logs = np.log(np.divide(laps, others))
    return Ratio(*map(float, np.exp([np.median(logs), *median_interval(logs)])))


def median_interval(values: ArrayLike) -> tuple[float, float]:
    """The 99% bootstrap interval of the median."""
    low, high = np.quantile(_resampled_medians(np.asarray(values)), [0.005, 0.995])
    return float(low), float(high)


def across_processes(logs: Floats, risk_low: float, risk_high: float) -> Ratio:
    """The ratio from log ratios with a row of rounds for each pair of processes.

    Identical code runs a little differently in each process, by where its memory falls, and no
    number of rounds averages that out. So a pair's median is one observation. Now and then a whole
    process is slow, so the interval is Student's for their trimmed mean (Tukey and McLaughlin).
    A few medians can agree by luck, so their spread is never taken to be under what the bootstrap
    of the rounds gives. Each end is wrong with its risk.
    """
    from scipy.special import stdtrit

    medians, cut = np.sort(np.median(logs, axis=1)), len(logs) // 5
    kept = medians[cut : len(logs) - cut]
    between = medians.clip(kept[0], kept[-1]).var() * len(logs) / (len(kept) * (len(kept) - 1))
    within = np.median([_resampled_medians(row).var() for row in logs]) / len(logs)
    reach = stdtrit(len(kept) - 1, [0.5, risk_low, 1 - risk_high]) * np.sqrt(max(between, within))
    return Ratio(*map(float, np.exp(np.minimum(kept.mean() + reach, 50))))


def _resampled_medians(values: Floats) -> Floats:
    return np.median(np.random.default_rng(0).choice(values, (_RESAMPLES, len(values))), axis=1)
