"""Whether a distribution's cdf, density and quantile function describe one law."""

from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np

from drawcheck.arrays import Floats
from drawcheck.errors import InputError
from drawcheck.laws import patience
from drawcheck.laws.cdf import quartiles
from drawcheck.laws.density import law_of
from drawcheck.laws.density.function import function
from drawcheck.laws.grid import quietly, survey
from drawcheck.laws.law import Curve, Law
from drawcheck.laws.points import between
from drawcheck.laws.soundness import integrals_of

CDF, DENSITY, QUANTILE, SURVIVAL = "cdf", "density", "quantile function", "survival function"
NO_FUNCTION = (
    "{} has neither a cdf nor a density: name its law, or a reference with drawcheck.like (--like)."
)
TOLERANCE = 1e-5  # of probability: above float32's noise, and below what 10^9 draws can show
_CELLS = 128
_TAILS = np.geomspace(1e-5, 0.01, 7)
_LEVELS = np.concatenate([_TAILS, np.linspace(0.02, 0.98, 49), 1 - _TAILS[::-1]])
_HALVINGS, _HALVED_AT_ONCE = 64, 16
_NEAR = 1e-12  # positions this close, for their size, count as one


@dataclass(frozen=True, kw_only=True)
class Account:
    """What a distribution says of itself. A function that it only derives is left out."""

    text: str
    low: float
    high: float
    integer: bool
    by_cdf: Law | None
    log_density: Curve | None
    quantile: Curve | None

    def __post_init__(self) -> None:
        patience.guard(self, self.text, "log_density", "quantile")

    def law(self) -> Law:
        return self.by_cdf or self.by_density()

    def by_density(self) -> Law:
        if not self.log_density:
            raise InputError(NO_FUNCTION.format(self.text))
        support = self.low, self.high
        given = function(self.log_density, self.text, support, log=True, integer=self.integer)
        with quietly():
            return law_of(given, np.empty(0))


class Gap(NamedTuple):
    """P(X < x) by one function, and by the law that it was held against."""

    name: str
    x: float
    given: float
    wanted: float


@dataclass(frozen=True)
class Agreement:
    law: Law  # to judge the draws by
    agreeing: tuple[str, ...]  # the first gave `law`
    gaps: tuple[Gap, ...] = ()
    fault: str = ""  # of a function that is wrong whatever the others say


def compare(account: Account) -> Agreement:
    """Hold the other functions against the cdf or, if they outvote it, against the density."""
    if not account.by_cdf:
        return _against_density(account)
    bare = _bare(account.by_cdf)
    try:
        survey(bare, _CELLS)
    except InputError:
        if not account.log_density:
            raise
        fault = "the cdf is the odd one out: it is nan, falls or leaves [0, 1]"
        return replace(_against_density(account), fault=fault)
    gaps = {DENSITY: _of_density(account, bare)} if account.log_density else {}
    gaps |= _of_others(account, bare)
    found = _agreement(bare if any(gaps.values()) else account.by_cdf, CDF, gaps)
    if not (disputed := gaps.get(DENSITY)) or QUANTILE in found.agreeing:
        return found
    try:
        other = _against_density(account)
    except InputError:
        return replace(found, fault="the density is the odd one out: it has no integral")
    if other.fault or len(other.agreeing) == 1:
        return replace(found, fault=other.fault)
    return replace(other, gaps=(Gap(CDF, disputed.x, disputed.wanted, disputed.given), *other.gaps))


def _bare(law: Law) -> Law:
    """The law by its cdf alone."""
    return replace(
        law,
        above=lambda x: 1 - law.below(x),
        density=None,
        landmarks=cache(lambda: quartiles(law.below, law.low, law.high + law.integer, law.text)),
        parses=False,
        smooth=False,
    )


def _agreement(law: Law, source: str, gaps: dict[str, Gap | None]) -> Agreement:
    agreeing = [name for name, gap in gaps.items() if not gap]
    return Agreement(law, (source, *agreeing), tuple(filter(None, gaps.values())))


def _against_density(account: Account) -> Agreement:
    law = account.by_density()
    assert account.log_density and law.density
    found = _agreement(law, DENSITY, _of_others(account, law))
    x = np.append(survey(law, _CELLS).x, law.landmarks())
    total = float(np.nanmedian(np.exp(account.log_density(x)) / law.density(x)))
    if abs(total - 1) > TOLERANCE:
        verb = "sums" if law.integer else "integrates"
        return replace(found, fault=f"the density is the odd one out: it {verb} to {total:.6g}")
    return found


def _of_others(account: Account, law: Law) -> dict[str, Gap | None]:
    gaps: dict[str, Gap | None] = {}
    if account.quantile:
        x = np.asarray(account.quantile(_LEVELS), float)
        room = np.where(np.isfinite(x), _NEAR * np.abs(x) + np.finfo(float).tiny, 0)
        room = np.floor(room) if law.integer else room
        least, most = (law.below(x - law.origin + move) for move in (-room, room + law.integer))
        wanted = np.where(np.isnan(x), np.nan, _LEVELS.clip(least, most))
        gaps[QUANTILE] = _widest(QUANTILE, x, _LEVELS, wanted)
    if account.by_cdf:
        points = survey(law, _CELLS)
        points = points[points.tail > TOLERANCE]
        x = points.x + (law.origin - account.by_cdf.origin)
        given = 1 - account.by_cdf.above(x)
        # Most often it is just 1 - cdf, so it is heard only where it differs from that.
        if _widest(SURVIVAL, x, given, account.by_cdf.below(x)):
            gaps[SURVIVAL] = _widest(SURVIVAL, points.x + law.origin, given, points.below)
    return gaps


def _widest(name: str, x: Floats, given: Floats, wanted: Floats) -> Gap | None:
    gaps = np.nan_to_num(np.abs(given - wanted), nan=1)
    if not gaps.max(initial=0) > TOLERANCE:
        return None
    at = int(np.argmax(gaps))
    return Gap(name, float(x[at]), float(given[at]), float(wanted[at]))


def _of_density(account: Account, law: Law) -> Gap | None:
    points = survey(law, _CELLS)
    x = points.x[points.tail > TOLERANCE / 100]
    if law.integer:
        ends = np.array([law.low, law.high + 1], float)
        x = np.union1d(x, ends[np.isfinite(ends)])
    if len(x) < 2:
        return None
    log_density = account.log_density
    assert log_density
    law = replace(law, density=lambda at: np.exp(log_density(at + law.origin)))
    ends, excess = _excesses(law, x[:-1], x[1:])
    order = np.argsort(ends)
    wanted = law.below(ends[order])
    return _widest(DENSITY, ends[order] + law.origin, wanted + np.cumsum(excess[order]), wanted)


def _excesses(law: Law, a: Floats, b: Floats) -> Floats:
    """Each piece's end, and its mass by the density less its mass by the cdf.

    The pieces in which the two differ most are halved again and again. That takes away the error
    of integrating over a kink, a pole or a narrow peak, and leaves a true difference as it is.
    """

    def measured(a: Floats, b: Floats) -> Floats:
        excess = integrals_of(law, a, b) - (law.below(b) - law.below(a))
        resolved = b - a > _NEAR * np.maximum(np.abs(a), np.abs(b)) + 1e-300
        return np.array([a, b, np.where(resolved, excess, 0)])

    pieces = measured(a, b)
    for _ in range(_HALVINGS):
        a, b, excess = pieces
        sizes = np.nan_to_num(np.abs(excess), nan=np.inf) * (b - a > law.integer)
        if sizes.sum() < TOLERANCE / 2:
            break
        worst = np.argsort(-sizes)[: np.count_nonzero(sizes)][:_HALVED_AT_ONCE]
        a, b = a[worst], b[worst]
        middle = between(law, a, b, np.full(len(a), 0.5))[0]
        middle = np.floor(middle).clip(a + 1, b - 1) if law.integer else middle
        halves = measured(np.append(a, middle), np.append(middle, b))
        pieces = np.hstack([np.delete(pieces, worst, axis=1), halves])
    return pieces[1:]
