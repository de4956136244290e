"""What one cell means: a number in any common spelling, a missing value, or neither."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

Number = int | float

EXACT = 2.0**53  # below this, a double holds every integer
_WORD = 2.0**64

_TYPOGRAPHY = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {  # full-width ASCII
    **dict.fromkeys(map(ord, "−–‐‑"), ord("-")),
    **dict.fromkeys(map(ord, "\u00a0\u2009\u202f'’"), ord(" ")),  # between thousands
    **dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f"), None),
}
_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.ASCII)
# Fortran writes D or Q for E, and leaves the letter out of an exponent of three digits.
_FORTRAN = re.compile(r"([-+]?[\d.]+)[dq]([-+]?\d+)|([-+]?\d?\.\d+)([-+]\d{3})", re.ASCII)
_HEX = re.compile(r"[-+]?0x[\da-f]{1,32}(\.[\da-f]*)?(p[-+]?\d{1,4})?", re.ASCII)
_INFINITY = re.compile(r"[-+]?(inf|infinity|∞|1\.#inf0*(e\+0+)?)")
_NAN = re.compile(r"[-+]?([qs]?nan(\(\w*\))?|1\.#(ind|[qs]nan)0*(e\+0+)?)")
_WRAPPED = re.compile(r"np\.\w+\((.*)\)|\"(.*)\"")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([ ,.])\d{3}(\1\d{3})*(?P<fraction>[.,]\d+)?", re.ASCII)
_MISSING = re.compile(r"|na|n/a|n\.a\.|<na>|null|none|nil|missing|undefined|[-.?—]|--|\\n")
SHEET_ERROR = r"#(N/A|NV|[A-ZÄÖÜ¡/0]{3,8}[!?])"


@dataclass(frozen=True)
class Notation:
    decimal: str = "."
    grouped: bool = False  # whether 1,234 (or 1.234, with decimal commas) is known to be 1234

    def number(self, cell: object) -> Number | None:
        """The cell's value, or None. Whole numbers that a double would round are given as int."""
        if type(cell) is float:
            return cell
        if isinstance(cell, str | Decimal):
            return self._parse(str(cell))
        if isinstance(cell, int) and abs(cell) >= _WORD:
            return float(Decimal(cell))
        return cell if isinstance(cell, int | float) else None

    def _parse(self, text: str) -> Number | None:
        if not text.isascii() or "'" in text:
            text = text.translate(_TYPOGRAPHY)
        text = text.strip().lower()
        if text in ("true", "false"):
            return int(text == "true")
        if wrapped := _WRAPPED.fullmatch(text):
            text = wrapped[1] or wrapped[2] or ""
        text = self._ungrouped(text)
        if self.decimal == ",":
            if "." in text or text.endswith(","):
                return None
            text = text.replace(",", ".")
        if not _PLAIN.fullmatch(text):
            return _unusual(text)
        value = float(text)
        if EXACT <= abs(value) <= _WORD:
            exact = Decimal(text)
            if exact == int(exact) and abs(int(exact)) < _WORD:
                return int(exact)
        return value

    def _ungrouped(self, text: str) -> str:
        match = _GROUPED.fullmatch(text)
        if not match or match[1] == self.decimal:
            return text
        if match["fraction"]:
            certain = match["fraction"][0] == self.decimal
        else:
            certain = self.grouped or match[1] == " " or bool(match[2])
        return text.replace(match[1], "") if certain else text


def _unusual(text: str) -> Number | None:
    if _NAN.fullmatch(text):
        return math.nan
    if _INFINITY.fullmatch(text):
        return -math.inf if text[0] == "-" else math.inf
    if fortran := _FORTRAN.fullmatch(text):
        spelled = "e".join(filter(None, fortran.groups()))
        return float(spelled) if _PLAIN.fullmatch(spelled) else None
    if hexadecimal := _HEX.fullmatch(text):
        if not any(hexadecimal.groups()):
            return Notation().number(int(text, 16))
        try:
            return float.fromhex(text)
        except OverflowError:
            return None
    return None


def is_blank(cell: object) -> bool:
    return isinstance(cell, str) and not cell.strip()


def is_missing(cell: object) -> bool:
    if not isinstance(cell, str):
        return cell is None
    return bool(_MISSING.fullmatch(cell.strip().lower()) or re.fullmatch(SHEET_ERROR, cell.strip()))


def may_be_grouped(text: str) -> bool:
    return bool(_GROUPED.fullmatch(text.translate(_TYPOGRAPHY).strip()))


def magnitude(value: Number) -> int:
    """What `narrow` needs to know of a value."""
    return int(abs(value)) if EXACT <= abs(value) < _WORD else 0


def narrow(values: NDArray[np.float64], magnitudes: NDArray[np.uint64]) -> NDArray[Any]:
    """A copy of `values`, as integers if all are whole and one type holds them.

    Where a value is 2^53 or more in size, `magnitudes` has its exact size, or 0 if that overflows.
    """
    low, high = values.min(initial=0), values.max(initial=0)
    if not -_WORD <= low <= high <= _WORD or (values != np.rint(values)).any():
        return values.copy()
    if low > -EXACT and high < EXACT:
        return values.astype(np.int64)
    big, negative = np.abs(values) >= EXACT, values < 0
    sizes = np.where(big, magnitudes, np.where(big, 0, np.abs(values)).astype(np.uint64))
    if not sizes[big].all():
        return values.copy()
    if (sizes <= np.uint64(2**63 - 1) + negative).all():
        return np.where(negative, -sizes, sizes).view(np.int64)
    return values.copy() if negative.any() else sizes


def pack(numbers: Sequence[Number], integers: bool) -> NDArray[Any]:
    values = np.array(numbers, np.float64)
    if not integers:
        return values
    magnitudes = np.zeros(len(values), np.uint64)
    for i in np.flatnonzero(np.abs(values) >= EXACT).tolist():
        magnitudes[i] = magnitude(numbers[i])
    return narrow(values, magnitudes)
