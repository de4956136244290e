"""The double nearest to digits × 10^exponent, in compiled code.

The two methods are from Clinger, "How to read floating point numbers accurately" (1990), and
Lemire, "Number parsing at a gigabyte per second" (2021). Where they cannot be sure of the last
bit the answer is NaN, and the caller asks Python's `float`.

Numba's cache of `scanner` holds this code too, and does not see a change here: touch that file.
"""

import numpy as np
from numba import njit
from numpy import uint64

from drawcheck.intrinsics import high_product, leading_zeros

_LOWEST, _HIGHEST = -342, 308  # beyond these exponents, 19 digits give only 0 or infinity


def _leading_bits(exponent: int) -> tuple[int, int, int]:
    """(high, low, shift), with 10^exponent = (high·2^64 + low + a fraction) · 2^shift."""
    scale = 1400  # enough that the smallest power keeps 128 bits
    scaled = (10 ** max(exponent, 0) << scale) // 10 ** max(-exponent, 0)
    excess = scaled.bit_length() - 128
    return *divmod(scaled >> excess, 2**64), excess - scale


_POWERS = [_leading_bits(exponent) for exponent in range(_LOWEST, _HIGHEST + 1)]
_BITS = np.array([power[:2] for power in _POWERS], uint64)
_SHIFTS = np.array([power[2] for power in _POWERS], np.int64)
_EXACT_POWERS = np.array([float(10**exponent) for exponent in range(23)])


@njit(cache=True, nogil=True, error_model="numpy")
def nearest_double(digits: uint64, exponent: int) -> float:
    if digits <= uint64(2**53) and -22 <= exponent <= 22:
        # Both factors are exact, so the one operation rounds correctly.
        power = _EXACT_POWERS[abs(exponent)]
        return float(np.int64(digits) / power if exponent < 0 else np.int64(digits) * power)
    if digits == uint64(0):
        return 0.0
    if not _LOWEST <= exponent <= _HIGHEST:
        return np.nan

    row = exponent - _LOWEST
    zeros: int = leading_zeros(digits)  # type: ignore[call-arg]
    digits <<= uint64(zeros)
    carry = high_product(digits, _BITS[row, 1])
    low = digits * _BITS[row, 0] + carry
    high = high_product(digits, _BITS[row, 0]) + uint64(low < carry)
    # The true product exceeds (high, low) by less than 2 units of `low`.
    scale = _SHIFTS[row] + 128 - zeros
    dropped = max(10 + np.int64(high >> uint64(63)), -1074 - scale)  # more, for a subnormal
    if dropped > 63 or scale + dropped > 970:
        return np.nan
    mantissa = high >> uint64(dropped)
    rest = high - (mantissa << uint64(dropped))
    half = uint64(1) << uint64(dropped - 1)
    if rest == half and low == uint64(0) and 0 <= exponent <= 27:
        mantissa += mantissa & uint64(1)  # 5^27 fits a word, so this is a true tie: round to even
    elif (rest == half and low == uint64(0)) or (rest + uint64(1) == half and ~low <= uint64(1)):
        return np.nan
    else:
        mantissa += uint64(rest >= half)
    # Adding lets the mantissa's leading bit, and any carry out of it, raise the exponent.
    return uint64((uint64(scale + dropped + 1074) << uint64(52)) + mantissa).view(np.float64)
