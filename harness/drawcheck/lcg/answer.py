"""What is known of a generator's period."""

import math
import textwrap
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from fractions import Fraction
from typing import Any, Literal

from drawcheck.lcg.spectral import Spectral

Kind = Literal["exact", "walked", "lower bound"]

_KINDS = {"exact": "exact", "walked": "found by walking", "lower bound": "only a lower bound"}
_UNIFORMS_PER_VARIATE = {
    "inversion": 1.0,
    "polar": 4 / math.pi,
    "Box–Muller": 2.0,
    "sum of twelve": 12.0,
}


@dataclass(frozen=True)
class Period:
    """The answer of `lcg_period`.

    For a lower bound, `period` and `tail` are None, and no state repeats within `at_least` steps.
    Otherwise `at_least` is the period. `longest` is the longest period that the modulus allows,
    and `low_bits[k - 1]` is the period of the outputs' lowest k bits.
    """

    name: str
    kind: Kind
    period: int | None
    tail: int | None
    at_least: int
    reasons: tuple[str, ...] = ()
    a: int | None = None
    c: int | None = None
    m: int | None = None
    seed: int | None = None
    origin: str = ""
    longest: int | None = None
    low_bits: tuple[int, ...] = ()
    spectral: tuple[Spectral, ...] = field(default=(), repr=False)
    triples: tuple[tuple[float, float, float], ...] = field(default=(), repr=False)

    @property
    def summary(self) -> str:
        if self.period is None:
            return f"no cycle within {self.at_least:,} steps ({_KINDS[self.kind]})"
        return f"period {_with_power(self.period)}, tail {self.tail:,} ({_KINDS[self.kind]})"

    @property
    def variates(self) -> dict[str, int]:
        """How many variates each method gets from one period, or at least gets from a bound."""
        return {
            method: self.at_least // Fraction(uniforms)
            for method, uniforms in _UNIFORMS_PER_VARIATE.items()
        }

    def verdict(self, min_period: int) -> Literal["pass", "fail", "inconclusive"]:
        """Whether the period is at least `min_period`. A lower bound below that cannot tell."""
        if self.at_least >= min_period:
            return "pass"
        return "inconclusive" if self.period is None else "fail"

    def gate(self, min_period: int) -> dict[str, Any]:
        """The verdict on `min_period` with its reason, as JSON."""
        verdict = self.verdict(min_period)
        message = {
            "pass": f"{self.at_least:,} meets the minimum period of {min_period:,}.",
            "fail": f"The period {self.at_least:,} is shorter than the minimum of {min_period:,}.",
            "inconclusive": f"A lower bound of {self.at_least:,} cannot tell whether the period "
            f"reaches {min_period:,}.",
        }
        return {"min_period": min_period, "verdict": verdict, "message": message[verdict]}

    def to_dict(self, *, lattice: bool = True) -> dict[str, Any]:
        """Strict JSON. `lattice=False` leaves out the sample of triples, which only plots need."""
        plain = "name origin kind period tail at_least summary a c m seed longest"
        data = {key: getattr(self, key) for key in plain.split()} | {
            "reasons": list(self.reasons),
            "low_bits": [{"bits": k, "period": n} for k, n in enumerate(self.low_bits, 1)],
            "spectral": [asdict(row) | {"vector": list(row.vector)} for row in self.spectral],
            "variates": [
                {"method": method, "uniforms": _UNIFORMS_PER_VARIATE[method], "variates": n}
                for method, n in self.variates.items()
            ],
        }
        if lattice:
            data["lattice"] = self._lattice()
        return data

    def __str__(self) -> str:
        return "\n".join(self._lines())

    def _lattice(self) -> dict[str, Any] | None:
        if not self.spectral:
            return None
        cube = next(row for row in self.spectral if row.dimension == 3)
        points = [list(triple) for triple in self.triples]
        return {"vector": list(cube.vector), "planes": cube.planes, "points": points}

    def _lines(self) -> Iterator[str]:
        yield f"{self.name}: {self.summary}"
        if self.m is not None:
            yield f"  a = {self.a}, c = {self.c}, m = {_with_power(self.m, '')}, seed = {self.seed}"
        for reason in self.reasons:
            yield textwrap.fill(reason, 100, initial_indent="  ", subsequent_indent="  ")
        if self.low_bits:
            yield f"\nPeriods of the outputs' lowest k bits, for k = 1 to {len(self.low_bits)}"
            yield "  " + "; ".join(f"{period:,}" for period in self.low_bits)
        if self.spectral:
            yield f"\nSpectral test, on the modulus {_with_power(self.spectral[0].modulus, '')}"
            yield from (f"  {row.words}" for row in self.spectral)
        yield "\nVariates before it wraps" + (", at least" if self.period is None else "")
        width = len(f"{self.at_least:,}")
        for method, variates in self.variates.items():
            uniforms = _UNIFORMS_PER_VARIATE[method]
            yield f"  {variates:>{width},}  {method} (uniforms each: {uniforms:.3g})"


def as_power(n: int) -> str:
    """Such as "2^31 - 1", for a number at or just below a large power of two; otherwise empty."""
    power = (n - 1).bit_length()
    short = 2**power - n
    if power <= 20 or short > 999:
        return ""
    return f"2^{power} - {short}" if short else f"2^{power}"


def _with_power(n: int, separator: str = ",") -> str:
    return f"{n:{separator}} = {as_power(n)}".removesuffix(" = ")
