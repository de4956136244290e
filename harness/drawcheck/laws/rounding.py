"""The values that a source can give: its float type, printed digits or fixed step."""

import math
from dataclasses import dataclass, replace

import numpy as np

from drawcheck.arrays import Array, Floats

_BITS = {2: 11, 4: 24}  # significant bits of a float, by its size in bytes


@dataclass(frozen=True)
class Rounding:
    """Values are the nearest on a grid: multiples of `step` from `offset`, with at most `digits`
    significant digits in `base`. They were computed in floats of `bits` significant bits."""

    bits: int = 53
    step: float = 0.0
    offset: float = 0.0
    digits: int | None = None
    base: int = 10
    declared: bool = False
    printed: bool = False  # printing rounds to nearest; a bare lattice may have been floored

    @property
    def on_grid(self) -> bool:
        return self.step > 0 or self.digits is not None

    @property
    def limits(self) -> "np.finfo[np.floating]":
        return np.finfo({11: "float16", 53: "float64"}.get(self.bits, "float32"))

    def ulp(self, x: Floats) -> Floats:
        spacing = np.spacing(np.abs(x)) * 2.0 ** (53 - self.bits)
        return np.maximum(spacing, float(self.limits.smallest_subnormal))

    def step_at(self, x: Floats) -> Floats:
        if self.digits is None:
            return np.full(len(x), self.step)
        place = np.floor((np.log10 if self.base == 10 else np.log2)(np.abs(x))) - self.digits + 1
        return np.maximum(self.step, float(self.base) ** place)

    def midway(self, x: Floats, outward: int = 0) -> Floats:
        """A midpoint of the grid beside each of `x`; `outward` = ±1 asks for the next that way."""
        step = self.step_at(x)
        position = (x - self.offset) / step + outward * (0.5 + 1e-6)
        moved = self.offset + (np.floor(position) + 0.5) * step
        return np.where(np.abs(position) < 2**52, moved, x)

    def to_nearest_float(self) -> "Rounding":
        """The same values, taken to be exact ones rounded once."""
        if self.on_grid:
            return replace(self, bits=53)
        return Rounding(step=float(self.limits.smallest_subnormal), digits=self.bits, base=2)

    def describe(self) -> str:
        if not self.printed:
            bits = -math.log2(self.step)
            whole = f" ({bits:.0f} bits)" if bits > 0 and abs(bits - round(bits)) < 0.01 else ""
            return f"steps of {self.step:.6g}{whole}"
        if self.step:
            decimals = round(-math.log10(self.step))
            return {0: "whole numbers", 1: "1 decimal"}.get(decimals, f"{decimals} decimals")
        return f"{self.digits} significant digits"


def infer(values: Array, resolution: float | None = None) -> Rounding:
    """The rounding that a sample of values shows, or that `resolution` declares."""
    bits = _BITS.get(values.dtype.itemsize, 53) if values.dtype.kind == "f" else 53
    if resolution:
        return Rounding(bits, step=resolution, declared=True, printed=True)
    finite = values[np.isfinite(values)].astype(np.float64)
    distinct = np.unique(finite)
    nonzero = distinct[distinct != 0]
    if not len(nonzero):
        return Rounding(bits)
    with np.errstate(all="ignore"):
        printed = _printed(nonzero, bits)
        grids = [printed, _lattice(distinct, len(finite), bits), _binary(nonzero, bits)]
        floats = [Rounding(b) for b in (bits, 24, 11, 8) if b <= bits and _fits(nonzero, b)]
        # The likeliest explanation of the values is the one that leaves the fewest to choose from.
        typical = _spread(nonzero, 256)
        narrowest = floats[-1]
        margin = 4 if narrowest.bits >= 24 else 1.3  # float32 uniforms are a lattice, but fine
        best, most = narrowest, np.log(margin * narrowest.ulp(typical)).mean()
        for grid in grids:
            if grid and (room := np.log(grid.step_at(typical)).mean()) > most:
                best, most = grid, room + math.log(1.5)
        if best is printed and _was_single(typical, best):
            return replace(best, bits=24)
    return best


def _spread(values: Floats, count: int) -> Floats:
    return values[np.unique(np.linspace(0, len(values) - 1, count).astype(int))]


def _fits(values: Floats, bits: int) -> bool:
    return not (values.view(np.int64) & (2 ** (53 - bits) - 1)).any()


def _shortest(values: Floats, bits: int) -> tuple[Array, Array]:
    """The significant digits that each value needs, and the power of ten of its first."""
    kind = Rounding(bits).limits.dtype.type
    texts = [np.format_float_scientific(kind(abs(v)), trim="-").split("e") for v in values]
    digits = np.array([len(mantissa.replace(".", "")) for mantissa, _ in texts])
    return digits, np.array([int(power) for _, power in texts])


def _printed(values: Floats, bits: int) -> Rounding | None:
    if np.median(_shortest(_spread(values, 32), bits)[0]) > bits * math.log10(2):
        return None
    by_size = values[np.argsort(np.abs(values))]
    sample = np.unique(np.concatenate([by_size[:64], _spread(values, 512), by_size[-64:]]))
    digits, power = _shortest(sample, bits)
    most, decimals = int(digits.max()), int(max((digits - 1 - power).max(), 0))
    # Odds, as a power of ten, of a fixed number of decimals against one of significant digits.
    odds = np.sum(-decimals - (power - most + 1))
    step = 10.0**-decimals if odds > -5 else 0.0
    return Rounding(bits, step, digits=most if odds < 5 else None, printed=True)


def _was_single(values: Floats, grid: Rounding) -> bool:
    """Whether printed values are the digits of float32 numbers, beyond any chance."""
    if grid.bits < 53 or np.sum(Rounding(24).ulp(values) > 2 * grid.step_at(values)) < 32:
        return False
    digits, power = _shortest(values, 53)
    error = np.abs(values.astype(np.float32) - values)
    return bool((error <= 0.501 * 10.0 ** (power - digits + 1)).all())


def _lattice(distinct: Floats, count: int, bits: int) -> Rounding | None:
    """Evenly spaced values, such as k / 32767, perhaps blurred a little by printing."""
    if count < 30 or len(distinct) < 3:
        return None
    gaps = np.diff(distinct)
    places = np.append(0, np.cumsum(np.rint(gaps / gaps[gaps < 1.5 * gaps.min()].mean())))
    step = (distinct[-1] - distinct[0]) / places[-1]
    error = np.abs(distinct - distinct[0] - step * places).max() / step
    if not (places[-1] < 2**32 and error < (0.1 if len(distinct) > 50 else 1e-5)):
        return None
    return Rounding(bits, float(step), float(distinct[np.argmin(np.abs(distinct))]))


def _binary(values: Floats, bits: int) -> Rounding | None:
    """Multiples of a power of two, as a uniform made from a 32-bit integer is."""
    mantissa, power = np.frexp(values)
    whole = np.ldexp(np.abs(mantissa), 53).astype(np.int64)
    step = float(np.ldexp((whole & -whole).astype(float), power - 53).min())
    return Rounding(bits, step) if 2**-40 <= step < 1 and len(values) >= 30 else None
