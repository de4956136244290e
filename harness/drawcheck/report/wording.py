"""Stored numbers and names, as a page words them."""

from typing import Any

from drawcheck.result import label
from drawcheck.run import Record

_TIMES = (("s", 1.0), ("ms", 1e-3), ("µs", 1e-6), ("ns", 1e-9))
_SIZES = (("GB", 1e9), ("MB", 1e6), ("kB", 1e3), ("bytes", 1.0))
NOTHING = "–"


def clip(text: object, most: int = 2000) -> str:
    """At most `most` characters, so that no name or message can swell a page."""
    text = "" if text is None else str(text)
    return text if len(text) <= most else text[: most - 1] + "…"


def number(value: float | None, digits: int = 4) -> str:
    if value is None:
        return NOTHING
    if isinstance(value, int) or 1000 <= abs(value) < 1e15:
        return f"{round(value):,}"
    return f"{value:.{digits}g}".replace("e-0", "e-")


def probability(value: float | None) -> str:
    return "< 1e-300" if value is not None and value < 1e-300 else number(value, 2)


def power(value: int | None) -> str:
    """A period or a modulus, as a power of two if it is near one."""
    from drawcheck.lcg.answer import as_power

    return (value and as_power(value)) or number(value)


def duration(seconds: float | None) -> str:
    if not seconds:
        return NOTHING
    unit, size = time_unit(seconds)
    return f"{number(seconds / size, 3)}\N{NO-BREAK SPACE}{unit}"


def time_unit(seconds: float) -> tuple[str, float]:
    return scaled_unit("seconds", seconds)


def scaled_unit(unit: str, value: float) -> tuple[str, float]:
    """The multiple of asv's `unit` that suits `value`, and its size."""
    base, _, rest = unit.partition(" ")
    steps = {"seconds": _TIMES, "bytes": _SIZES}.get(base, ((clip(base, 20), 1.0),))
    name, size = next((step for step in steps if value >= step[1]), steps[-1])
    return f"{name} {clip(rest, 20)}".strip(), size


def params(stored: Any) -> str:
    """Such as "mu=4, n=10", or nothing."""
    return label("", stored)[2:-1] if isinstance(stored, dict) else str(stored or "")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def draws(entry: Record) -> str:
    size = counted(entry.get("draws") or 0, "draw")
    return f"stopped after {size}" if entry.get("stopped_early") else size
