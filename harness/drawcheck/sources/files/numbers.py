"""What one cell means: a number in any common spelling, a missing value, or neither."""

import math
import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from typing import cast

import numpy as np

from drawcheck.arrays import Array

Number = int | float
Row = Sequence[object]

EXACT = 2.0**53  # below this, a double holds every integer
UNSAVED = "a formula with no saved result"
SHEET_ERROR = r"#(?:N/A|NV|[A-ZÄÖÜ¡/0]{3,8}[!?])"

_TYPOGRAPHY = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {  # full-width ASCII
    **dict.fromkeys(map(ord, "−–‐‑"), ord("-")),
    **dict.fromkeys(map(ord, "\u00a0\u2009\u202f'’"), ord(" ")),  # between thousands
    **dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f"), None),
}
# What `float` reads. No double has more than 309 digits before its point.
_PLAIN = re.compile(r"[-+]?((\d{1,309}+(\.\d*+)?|\.\d++)(e[-+]?\d++)?|nan|inf(inity)?)", re.ASCII)
_RESPELLINGS = {
    re.compile(r"^(np\.)?false_?$"): "0",
    re.compile(r"^(np\.)?true_?$"): "1",
    re.compile(r"[qs]?nan(\(\w*+\))?$|1\.#(ind|[qs]nan)0*+(e\+0+)?$"): "nan",
    re.compile(r"∞|1\.#inf0*+(e\+0+)?$"): "inf",
    # Fortran writes D or Q for E, and leaves the letter out of an exponent of three digits.
    re.compile(r"^([-+]?[\d.]++)[dq]|^([-+]?\d*+\.\d++)(?=[-+]\d{3}$)"): r"\1\2e",
}
_HEX = re.compile(r"[-+]?0x[\da-f]{1,32}(\.[\da-f]*)?(p[-+]?\d{1,4})?", re.ASCII)
_WRAPPED = re.compile(r"np\.\w+\((.*)\)|\"(.*)\"")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([ ,.])\d{3}(\1\d{3})*+(?P<fraction>[.,]\d+)?", re.ASCII)
_NEARLY_A_NUMBER = re.compile(r"\s*+[-+−(\[{$€£]*+(\d*+[.,]\d++(?!\.)|\d++[)\]}%]?\s*$)")
_MISSING = re.compile(
    rf"(?i:|na|n/a|n\.a\.|<na>|null|none|nil|missing|undefined|[-.?—]|--|\\n)|{SHEET_ERROR}"
    f"|{UNSAVED}"
)


@dataclass(frozen=True)
class Notation:
    decimal: str = "."
    grouped: bool = False  # whether 1,234 (or 1.234, with decimal commas) is known to be 1234
    noun = "numbers"

    def draw(self, cell: object) -> Number | str | None:
        return self.number(cell)

    def is_numeric(self, cell: object) -> bool:
        """Generous: a column of spoilt numbers must be reported, and not passed over as labels."""
        if isinstance(cell, list):
            return any(map(self.is_numeric, cell[:10]))
        nearly = isinstance(cell, str) and _NEARLY_A_NUMBER.match(cell)
        return bool(nearly) or self.number(cell) is not None

    def number(self, cell: object) -> Number | None:
        """The cell's value, or None. Whole numbers that a double would round are given as int."""
        if isinstance(cell, int) and abs(cell) >= 2**64:
            return float(Decimal(cell))
        if not isinstance(cell, str | Decimal):
            return cast(Number, cell) if isinstance(cell, int | float | np.floating) else None
        text = str(cell)
        if self.decimal == "," or not _PLAIN.fullmatch(text):
            text = self._respelt(text)
            if not _PLAIN.fullmatch(text):
                return _hexadecimal(text)
        value = float(text)
        if EXACT <= abs(value) <= 2**64 and (exact := Decimal(text)) == int(exact):
            return int(exact)
        return value

    def _respelt(self, text: str) -> str:
        """As Python would write the number, if it is one."""
        text = text.translate(_TYPOGRAPHY).strip().lower()
        if wrapped := _WRAPPED.fullmatch(text):
            text = wrapped[1] or wrapped[2] or ""
        if (match := _GROUPED.fullmatch(text)) and match[1] != self.decimal:
            is_sure = self.grouped or match[1] == " " or match[2]
            if match["fraction"][0] == self.decimal if match["fraction"] else is_sure:
                text = text.replace(match[1], "")
        if self.decimal == ",":
            text = "" if "." in text or text.endswith(",") else text.replace(",", ".")
        if not _PLAIN.fullmatch(text):
            for pattern, spelling in _RESPELLINGS.items():
                text = pattern.sub(spelling, text)
        return text


def _hexadecimal(text: str) -> Number | None:
    if match := _HEX.fullmatch(text):
        with suppress(OverflowError):
            return float.fromhex(text) if any(match.groups()) else int(text, 16)
    return None


def is_number(cell: object) -> bool:
    """With either decimal mark."""
    return any(Notation(mark).number(cell) is not None for mark in ".,")


def is_blank(cell: object) -> bool:
    return isinstance(cell, str) and not cell.strip()


def is_missing(cell: object) -> bool:
    return bool(_MISSING.fullmatch(cell.strip())) if isinstance(cell, str) else cell is None


def may_be_grouped(text: str) -> bool:
    return bool(_GROUPED.fullmatch(text.translate(_TYPOGRAPHY).strip()))


def as_name(cell: object) -> str:
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell).strip()


def plain(name: object) -> str:
    """A name as it is compared: without case, outer spaces, or a choice of how to store accents."""
    return unicodedata.normalize("NFKC", str(name)).strip().casefold()


def pack(numbers: Sequence[Number | str] | Array, integers: bool) -> Array:
    """Doubles or, for a law on integers, integers if all are whole and one type holds them."""
    if len(numbers) and isinstance(numbers[0], str | np.integer):
        return np.asarray(numbers)  # words, or what already has its type
    values = np.asarray(numbers, np.float64)
    size = np.abs(values).max(initial=0) if integers else math.inf
    if not size <= 2**64 or (values != np.rint(values)).any():
        return values
    if size < EXACT:
        return values.astype(np.int64)
    for kind in (np.int64, np.uint64):
        with suppress(OverflowError):
            return np.array([int(number) for number in numbers], kind)
    return values
