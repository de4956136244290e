# ruff: noqa: SIM109  (Numba compiles `in` to a loop)
"""The compiled pass over text. It takes plain lines, and stops at any other for Python to judge.

Positions are unsigned, which spares Numba's test for a negative index at every byte. Every loop
stops at a line end, and the text must finish with one.
"""

import numpy as np
from numba import njit
from numpy import uint64
from numpy.typing import NDArray

from drawcheck.sources.files.numbers import EXACT
from drawcheck.sources.files.rounding import nearest_double

SKIP, VALUE, COUNT, INDEX, MARKER, EMPTY = range(6)  # what to do with a field

_TAB, _LF, _CR, _SPACE, _QUOTE, _PLUS, _MINUS, _ZERO, _BRACKET, _D, _E = b'\t\n\r "+-0[de'
_HASH, _PERCENT, _SLASH, _BACKTICK, _POINT = b"#%/`."
_TRUTHS = np.array([list(b"false\0"), list(b"true\0\0")], np.uint8)
_ONE, _TEN = uint64(1), uint64(10)
_FULL = uint64(10**18)  # digits that have reached this may not fit a word with one more
_SAFE_WORD = 1.8446744073709e19  # just under 2^64

Bytes = NDArray[np.uint8]


@njit(cache=True, nogil=True)
def _digit(byte: np.uint8) -> uint64:
    """Ten or more, for any byte but a digit."""
    return uint64(byte) - uint64(_ZERO)


@njit(cache=True, nogil=True, error_model="numpy", forceinline=True)
def _number(text: Bytes, at: uint64, decimal: int) -> tuple[float, uint64, uint64]:
    """The number at `at` (NaN if in doubt), its end, and its size if it is just digits (or 0)."""
    negative = text[at] == _MINUS
    signed = negative | (text[at] == _PLUS)
    at += uint64(signed)
    start = at
    digits = whole = uint64(0)
    exponent = 0
    cut = False
    while _digit(text[at]) < _TEN:
        whole = whole * _TEN + _digit(text[at])
        if digits < _FULL:
            digits = whole
        else:
            exponent += 1
            cut = True
        at += _ONE
    if text[at] == decimal:
        at += _ONE
        if _digit(text[at]) >= _TEN and (at == start + _ONE or decimal != _POINT):
            return np.nan, at, whole
        whole = uint64(0)
        while _digit(text[at]) < _TEN:
            if digits < _FULL:
                digits = digits * _TEN + _digit(text[at])
                exponent -= 1
            else:
                cut = True
            at += _ONE
    elif at == start:
        for truth in range(0 if signed else 2):
            end = at
            while text[end] | 32 == _TRUTHS[truth, end - at]:
                end += _ONE
            if _TRUTHS[truth, end - at] == 0:
                return float(truth), end, whole
        return np.nan, at, whole
    if _D <= text[at] | 32 <= _E:
        at += _ONE
        sign = 1 - 2 * (text[at] == _MINUS)
        at += uint64((text[at] == _MINUS) | (text[at] == _PLUS))
        start = at
        whole = power = uint64(0)
        while _digit(text[at]) < _TEN:
            power = power * _TEN + _digit(text[at])
            at += _ONE
        if at == start or at > start + uint64(4):
            return np.nan, at, whole
        exponent += sign * int(np.int64(power))
    value = nearest_double(digits, exponent)
    if cut and value != nearest_double(digits + _ONE, exponent):
        return np.nan, at, whole
    return value * (1 - 2 * negative), at, whole


@njit(cache=True, nogil=True, error_model="numpy")
def scan(
    text: Bytes,
    start: int,
    roles: Bytes,
    fewest: int,
    delimiter: int,
    decimal: int,
    integers: bool,
    blanks: bool,
    trailing: bool,
    values: NDArray[np.float64],
    magnitudes: NDArray[np.uint64],
    counts: NDArray[np.float64],
    filled: int,
    counted: int,
) -> tuple[uint64, int, int, int]:
    """Append the lines from `start` on to `values` and `counts`, up to the first that is not plain.

    A line has at least `fewest` fields, and the last of `roles` serves all further ones. `blanks`
    lets blank lines pass, and `trailing` a delimiter at the end of a line. Returns the place
    reached, the lines passed, and the new `filled` and `counted`.
    """
    at, size, last = uint64(start), uint64(len(text)), uint64(len(roles) - 1)
    spaced = delimiter == _SPACE
    pad = _SPACE if delimiter == _TAB else _TAB
    lines = 0
    while at < size:
        stop = (at, lines, filled, counted)
        field = uint64(0)
        while text[at] == _SPACE or text[at] == pad:
            at += _ONE
        byte = text[at]
        if byte == _LF or byte == _CR:
            if not blanks:
                return stop
        elif byte == _HASH or byte == _PERCENT or byte == _SLASH or byte == _BACKTICK:
            return stop
        while byte != _LF and byte != _CR:
            role = roles[min(field, last)]
            field += _ONE
            quoted = byte == _QUOTE
            at += uint64(quoted)
            if VALUE <= role <= INDEX:
                value, at, whole = _number(text, at, decimal)
                if value != value:
                    return stop
                if role == VALUE:
                    if integers and abs(value) >= EXACT:
                        if whole == uint64(0) or abs(value) > _SAFE_WORD:
                            return stop
                        magnitudes[uint64(filled)] = whole
                    values[uint64(filled)] = value
                    filled += 1
                elif role == COUNT:
                    counts[uint64(counted)] = value
                    counted += 1
            elif role == EMPTY or (role == MARKER and byte != _BRACKET):
                return stop
            else:
                end, other = (_QUOTE, _QUOTE) if quoted else (delimiter, _TAB if spaced else _LF)
                while text[at] != end and text[at] != other and _LF != text[at] != _CR:
                    at += _ONE
            if quoted:
                if text[at] != _QUOTE:
                    return stop
                at += _ONE
            byte = text[at]
            if byte == _LF:
                break
            ended = at
            while text[at] == _SPACE or text[at] == pad:
                at += _ONE
            byte = text[at]
            if byte == delimiter:
                at += _ONE
                while text[at] == _SPACE or text[at] == pad:
                    at += _ONE
                byte = text[at]
                if (byte == _LF or byte == _CR) and not trailing:
                    return stop
            elif byte != _LF and byte != _CR and not (spaced and at > ended):
                return stop
        if uint64(0) < field < uint64(fewest):
            return stop
        at += _ONE
        if byte == _CR and at < size and text[at] == _LF:
            at += _ONE
        lines += 1
    return at, lines, filled, counted
