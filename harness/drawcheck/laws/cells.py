"""A law cut into cells that the source's own number type can tell apart."""

import math
import sys
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import ndtri

from drawcheck.arrays import Array, Floats, Ints
from drawcheck.laws.grid import FULL, quietly, survey
from drawcheck.laws.law import Law
from drawcheck.laws.points import Points, measure
from drawcheck.laws.pooling import coarse, spaced
from drawcheck.laws.rounding import Rounding
from drawcheck.laws.table import Table

COARSE = 16
ENOUGH_CELLS = 20
INVALID = -(2**63)  # the key of a NaN or a fraction, under an integer law
_ULPS = 4  # how far a sound sampler's arithmetic may move a value
_UNIFORM_GRAIN = 2.0**-24  # a float32 uniform moves in steps of this probability
_VISIBLE = 0.25  # in standard deviations of a cell's count


@dataclass(frozen=True, eq=False)
class Cells:
    """Cell i holds the keys from `edges[i - 1]` up to, but not including, `edges[i]`.

    A key is a float, or under an integer law the value less `shift`. Cell 0 holds what is not
    a valid number. A cell of probability 0 is outside the support.
    """

    edges: Array
    probs: Floats
    shift: int = 0
    discrete: bool = False
    smooth: bool = False  # integers whose neighbours are about as likely
    doubt: float = 0.0  # a cdf gap that float arithmetic alone could cause, where it is visible
    holds_least: bool = False  # the support starts at -2^63, whose key would be INVALID

    @property
    def integer(self) -> bool:
        return self.edges.dtype.kind == "i"

    @cached_property
    def live(self) -> Ints:
        """The cells inside the support."""
        return np.flatnonzero(self.probs)

    @cached_property
    def usable(self) -> int:
        """How many cells hold more than a trace of the law."""
        return int(np.count_nonzero(self.probs >= 1e-4))

    @cached_property
    def coarse(self) -> Ints:
        """The first cell of each of at most 16 groups of about equal probability."""
        return coarse(self.probs, COARSE)

    @cached_property
    def group(self) -> Ints:
        """Each cell's coarse group."""
        return np.searchsorted(self.coarse, np.arange(len(self.probs)), side="right") - 1

    @cached_property
    def scores(self) -> Floats:
        """The normal quantile at the middle of each cell's probability."""
        below = np.cumsum(self.probs) - self.probs / 2
        above = np.cumsum(self.probs[::-1])[::-1] - self.probs / 2
        z = ndtri(np.minimum(below, above).clip(1e-300))
        return np.where(below < above, z, -z)

    def start(self, cell: int) -> float:
        """The least value in a cell, in the law's units; past the last cell, infinity."""
        if cell > len(self.edges):
            return math.inf
        edge = self.edges[max(cell - 1, 0)].item()
        return -math.inf if cell <= 1 or edge == -sys.float_info.max else edge + self.shift


def cut(law: Law, rounding: Rounding, draws: int) -> Cells:
    """The cells in which to count about `draws` values of this rounding."""
    count = min(FULL, max(64, 2 ** (draws // 16).bit_length()))
    with quietly():
        if law.integer and not (rounding.declared and rounding.step > 1):
            return _of_integers(law, count)
        if isinstance(law, Table) and not rounding.declared:
            rounding = _fine_enough(rounding, law)
        cells = _of_floats(law, rounding, draws, count, _ULPS)
        narrow = rounding.bits < 24
        if (cells.usable >= ENOUGH_CELLS and not narrow) or cells.discrete:
            return cells
        # The floats are too coarse to ignore. Suppose that they are exact values, rounded once.
        exact = _of_floats(law, rounding.to_nearest_float(), draws, count, 0)
        if exact.usable <= cells.usable and not narrow:
            return cells
        edges = survey(law, count)
        reach = _ULPS * rounding.ulp(edges.x)
        moved = law.below(edges.x + reach) - law.below(edges.x - reach)
        return replace(exact, doubt=float(np.nanmax(moved, initial=0)))


def _fine_enough(rounding: Rounding, law: Table) -> Rounding:
    """A table's values may be printed short, but not so short as to pass for one another."""
    atoms = law.atoms()
    gap = np.diff(atoms).min(initial=np.abs(atoms).max())
    fine = rounding.printed and (rounding.step_at(atoms) < gap / 50).all()
    return rounding if fine else Rounding(rounding.bits)


def _of_integers(law: Law, count: int) -> Cells:
    if isinstance(law, Table):
        starts = [value + step for value in law.values for step in (0, 1)]
        probs = np.append(0, np.column_stack([law.probs, np.zeros(len(law.probs))]))
    else:
        points = survey(law, count)
        atoms = law.atoms()
        if len(atoms):
            points |= measure(law, np.union1d(atoms, atoms + 1), _centre(points))
            points = points[(law.low < points.x) & (points.x <= law.high)]
        low = law.origin + int(law.low) if math.isfinite(law.low) else INVALID
        starts = [low, *(law.origin + int(x) for x in points.x)]
        probs = np.append(0, _masses(points))
        if math.isfinite(law.high):
            starts, probs = [*starts, law.origin + int(law.high) + 1], np.append(probs, 0)
    unsigned = starts[0] >= 0 and 2**63 < law.origin + law.high < 2**64
    shift = 2**63 if unsigned else 0
    keys = [INVALID + 1, *(max(start - shift, INVALID + 1) for start in starts)]
    edges = np.unique(np.array([key for key in keys if key < 2**63], dtype=np.int64))
    cell = np.searchsorted(edges, [min(key, 2**63 - 1) for key in keys], side="right")
    merged = np.bincount(cell, probs, len(edges) + 1).astype(float)
    least = math.isfinite(law.low) and starts[0] == INVALID
    return Cells(edges, merged, shift, discrete=True, smooth=law.smooth, holds_least=least)


def _of_floats(law: Law, rounding: Rounding, draws: int, count: int, ulps: int) -> Cells:
    spans = np.array(law.spans(), dtype=float).reshape(-1, 2) + law.origin
    lows, highs = (np.append(spans[:, side], law.atoms()) for side in (0, 1))
    fences = np.union1d(_fence(lows, -1, rounding), _fence(highs, +1, rounding))
    inner = Points(*np.empty((3, 0))) if isinstance(law, Table) else survey(law, count)
    centre = _centre(inner)
    outer = measure(law, fences[np.isfinite(fences)] - law.origin, centre)
    if rounding.on_grid and len(inner):
        x = np.unique(rounding.midway(inner.x + law.origin)) - law.origin
        inner = measure(law, x[(inner.x[0] <= x) & (x <= inner.x[-1])], centre)
    inner, overflows = _within_range(inner[inner.tail > 0], rounding)
    points = outer | inner
    fixed = np.isin(points.x, outer.x)
    needs = _needs(law, points, rounding, draws, ulps)
    points = points[spaced(_masses(points), needs, fixed)]
    # Infinities get cells of their own, outside the support, unless the law really overflows.
    bottom = [-np.inf] if overflows[0] else [-np.inf, -np.finfo(float).max]
    top = [] if overflows[1] else [np.inf]
    edges = np.concatenate([bottom, points.x + law.origin, top])
    probs = np.concatenate([np.zeros(len(bottom)), _masses(points), np.zeros(len(top))])
    return Cells(edges, probs, discrete=isinstance(law, Table))


def _centre(points: Points) -> float:
    return float(points.x[np.argmax(points.tail)]) if len(points) else 0.0


def _masses(points: Points) -> Floats:
    """The probability before the first point, between neighbours, and from the last on."""
    if not len(points):
        return np.ones(1)
    return np.concatenate([points.below[:1], points.masses, points.above[-1:]]).clip(0)


def _fence(ends: Floats, outward: int, rounding: Rounding) -> Floats:
    """The edges just beyond ends of the support, leaving room for rounding."""
    ends = ends[np.isfinite(ends)]
    room = np.where(ends == 0, 0, _ULPS * rounding.ulp(ends))
    fences = ends + outward * room
    fences = rounding.midway(fences, outward) if rounding.on_grid else fences
    return np.nextafter(fences, np.inf) if outward > 0 else fences


def _within_range(points: Points, rounding: Rounding) -> tuple[Points, tuple[bool, bool]]:
    """Drop edges at which a square would overflow or underflow; say which tails reach that far."""
    if not len(points):
        return points, (False, False)
    size, limits = np.abs(points.x), rounding.limits
    typical = size[np.argmax(points.tail)]
    ceiling = min(math.sqrt(limits.max) * max(typical, 1), float(limits.max))
    tiny = float(limits.tiny)
    floor = max(1024 * tiny, 1e4 * math.sqrt(tiny) * min(size.max(), 1))
    huge = (size > ceiling / 1e6) & (points.tail > 1e-12)
    overflows = bool((huge & (points.x < 0)).any()), bool((huge & (points.x > 0)).any())
    return points[(floor <= size) & (size <= ceiling)], overflows


def _needs(law: Law, points: Points, rounding: Rounding, draws: int, ulps: int) -> Floats:
    """The probability that the cells beside each edge need, to hide what rounding moves over it."""
    if len(points) < 2:
        return np.zeros(len(points))
    atom = np.isin(np.arange(1, len(points)), np.searchsorted(points.x, law.atoms(), side="right"))
    density = np.where(atom, 0, points.masses / np.diff(points.x))
    density = np.maximum(np.append(density, 0), np.append(0, density))
    moved = density * np.maximum(ulps * rounding.ulp(points.x + law.origin), law.integer)
    lower = points.below <= 0.5
    at_an_end = np.where(lower, *_has_ends(law, points))
    moved = np.maximum(moved, _UNIFORM_GRAIN * (at_an_end | (points.tail > 0.01)))
    needs = np.maximum(16 * moved, draws * (moved / _VISIBLE) ** 2)
    if rounding.step and not rounding.printed:
        # A lattice may be floored or rounded, which differ by half a step in the outermost cell.
        shift = draws * (density * rounding.step / 2 / _VISIBLE) ** 2
        needs[at_an_end & (points.tail < np.minimum(shift, 0.1))] = np.inf
    return needs


def _has_ends(law: Law, points: Points) -> tuple[bool, bool]:
    """Whether each tail stops at a finite value, even if the law does not say so."""

    def stops(end: float, tail: Floats, x: Floats) -> bool:
        near, far = x[tail <= 1e-4], x[tail <= 1e-7]
        if math.isfinite(end) or not len(far):
            return True
        return bool(np.ptp(far) < 0.1 * np.ptp(near))

    return stops(law.low, points.below, points.x), stops(law.high, points.above, points.x)
