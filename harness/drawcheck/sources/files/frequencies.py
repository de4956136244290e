"""Telling a table of values and their counts from draws beside an index."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from drawcheck.arrays import Array
from drawcheck.sources.files.header import is_index, is_unnamed_index
from drawcheck.sources.files.numbers import Notation, Row, plain
from drawcheck.sources.files.request import Request
from drawcheck.sources.fit import Fit

_FEW = 100  # rows: too few draws for a verdict, and surely all of a table that is seen
_UNLIKELY = 2.9  # as `Fit.stray` measures: draws go further once in 10^7
_COUNT = re.compile(r"n|size|obs(erved)?|tally|times|proportion|.*(counts?|freq(uency|uencies)?)")


def find_frequencies(
    table: Mapping[int, Row], names: Sequence[str], notation: Notation, request: Request
) -> int | None:
    """Which of a table's columns of numbers says how often each value came up, if any does.

    It is one that could not be draws of the law, beside one of distinct values that could.
    """
    index = next((i for i in table if is_unnamed_index(i, names, table[i])), None)
    pair, fit = [i for i in table if i != index or len(table) < 3], request.fit
    if len(pair) != 2 or len({len(table[i]) for i in pair}) > 1 or not fit or request.width:
        return None
    numbers = {i: np.array(list(map(notation.number, table[i])), float) for i in pair}
    rising = {i for i in pair if is_index(table[i])}
    indexes = {index, *rising}
    is_sure: dict[int, Any] = {}
    for at, beside in (pair[::-1], pair):
        counts, values = numbers[at], numbers[beside]
        counts_lead = at < beside and beside not in indexes
        if at in indexes or not _is_tally(values, counts, fit, counts_lead):
            continue
        named, short = bool(_COUNT.fullmatch(plain(names[at]))), len(counts) < _FEW
        unnamed, whole = names[at] in ("", "0", "1"), not (np.floor(values) < values).any()
        numbered = (at > beside and beside in rising) or (beside == index and not unnamed)
        if not (named and short) and counts[fit.possible(values)].sum() < counts.sum() / 2:
            continue
        if named:
            is_sure[at] = True
        elif (unnamed or whole) and (short or not numbered):
            words = [str(cell).strip() for cell in table[beside]]
            is_sorted = (np.diff(values) > 0).all() or (np.diff(counts) <= 0).all()
            is_sure[at] = unnamed and (is_sorted or words == sorted(words) or (short and whole))
        elif unnamed and np.median(np.abs(np.diff(counts))) < 3 * np.sqrt(np.median(counts)):
            is_sure[at] = False  # the counts of neighbours differ by about their square root
    if sum(is_sure.values()) == 1 or not is_sure:
        return max(is_sure, key=is_sure.__getitem__, default=None)
    at = next(iter(is_sure)) + 1
    counted = f"how often each value came up (--frequency-column {at})"
    raise request.ambiguous(f"column {at}", counted, "the draws may be in one (--column NUMBER)")


def refuse_sideways(rows: Sequence[Row], notation: Notation, request: Request) -> None:
    """R prints a table with the values in one row and their counts in the next, in turns."""
    lengths, fit = list(map(len, rows)), request.fit
    if not fit or request.width or lengths[::2] != lengths[1::2] or lengths[0] < 2:
        return
    pairs = [
        pair
        for above, below in zip(rows[::2], rows[1::2], strict=True)
        for pair in zip(map(notation.number, above), map(notation.number, below), strict=True)
        if None not in pair
    ]
    values, counts = np.array(pairs, float).reshape(-1, 2).T
    is_rising = len(pairs) > 1 and (np.diff(values) > 0).all()
    if is_rising and _is_tally(values, counts, fit, False) and fit.possible(values).mean() > 0.5:
        raise request.error(
            "has a row of values over a row of their counts. Write each value beside its count, "
            "one pair a row: in R, with write.csv(table(x))."
        )


def warn_of_counts(values: Array, request: Request) -> None:
    """A few whole numbers that are far from the law may be counts, in a form that is not read."""
    few = 1 < len(values) < _FEW and values.dtype.kind == "i" and not request.stream.frequencies
    if few and values.min() >= 0 and request.fit and not request.fit.could_be_draws(values):
        request.warn(
            "may hold counts, and not draws. If so, write each value beside its count, one pair a "
            "row, and give --frequency-column."
        )


def _is_tally(values: Array, counts: Array, fit: Fit, counts_lead: bool) -> bool:
    is_distinct = len(np.unique(values, equal_nan=False)) == len(values)
    if not is_distinct or not 0 <= counts.min() <= counts.max() < 2**63 or not counts.any():
        return False
    shares = abs(counts.sum() - 1) < 0.01  # taken for counts, to be refused as such
    if not shares and (counts != np.rint(counts)).any():
        return False
    if not fit.could_be_draws(counts):
        return True
    # Counts may lie where draws do: near 50 for randint(0, 100), and mostly 1 under Zipf's law.
    if counts_lead and fit.possible(values).all():
        return max(fit.stray(values), fit.stray(counts)) > _UNLIKELY
    return fit.stray(counts) > _UNLIKELY > fit.stray(values, counts)
