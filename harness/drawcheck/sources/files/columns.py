"""Which columns of a table hold the draws."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from drawcheck.errors import nearest
from drawcheck.sources.files.frequencies import find_frequencies
from drawcheck.sources.files.header import is_index, is_unnamed_index, usual_length
from drawcheck.sources.files.numbers import Notation, Row, is_blank, plain
from drawcheck.sources.files.request import Request, quote


@dataclass(frozen=True)
class Columns:
    """Columns are numbered from 0 here, and from 1 for users."""

    length: int  # of a usual row
    values: tuple[int, ...]
    flowing: bool = False  # rows may be of any length, and all from values[0] on are draws
    counts: int | None = None  # of iterations, or of how often each value came up
    index: int | None = None

    @property
    def needed(self) -> list[int]:
        return [i for i in (*self.values, self.counts) if i is not None]

    @property
    def are_all(self) -> bool:
        """Whether every cell is a draw."""
        return self.flowing and self.values[0] == 0

    def alone(self) -> "Columns":
        """The same choice, in a table of only the `needed` columns."""
        count = len(self.values)
        counts = None if self.counts is None else count
        return Columns(len(self.needed), tuple(range(count)), counts=counts)


def choose_columns(
    names: Sequence[str] | None, rows: Sequence[Row], notation: Notation, request: Request
) -> Columns:
    """Choose from the header, if there is one, and the first rows; and say what is read."""
    width, length = request.width, len(names) if names else usual_length(rows)
    table = [[row[i] for row in rows if i < len(row)] for i in range(length)]
    names = names or [""] * length
    used = [i for i in range(length) if names[i] or not all(map(is_blank, table[i]))]
    few = len(rows) < 3 and not any(names)  # too few to tell a label from a bad value
    full = {i for i in used if few and not any(map(is_blank, table[i]))}
    numeric = {i: table[i] for i in used if i in full or any(map(notation.is_numeric, table[i]))}
    countable = {i: table[i] for i in used if i in numeric or any(map(notation.number, table[i]))}
    chosen, counts = _asked(countable, names, notation, request)
    used, data = ([i for i in some if i != counts] for some in (used, numeric))

    # Values beside their counts may count up. So may a few small integers, by chance.
    by_chance = (few and request.integers) or (len(rows) < 10 and len(data) == width)
    suspects = data[:1] if len(rows) < 10 and request.integers and not any(names) else data
    suspects = [i for i in suspects if i != chosen and len(used) > 1 and not by_chance]
    rising = {i for i in suspects if is_index(table[i]) and not request.stream.frequencies}
    indexes = [i for i in suspects if i in rising or is_unnamed_index(i, names, table[i])]
    if any(names) or indexes == data:  # otherwise a second counter would be pooled with the draws
        indexes = indexes[:1]
    index = min(indexes, default=None)
    data = sorted({*data} - {*indexes}) or [i for i in used if i != index][-1:]
    if not (data := data if chosen is None else [chosen]):
        raise request.error("has no column of draws besides its counts.")

    request.stream.row = (len(data),) if len(data) > 1 and len(rows) > 1 else ()
    named, listed = any(names[i] for i in data), _listed(data, names)
    open_ended = not named and chosen is None and counts is None
    flowing = open_ended and data == list(range(data[0], used[-1] + 1))
    if width and not isinstance(next(iter(table[data[0]]), None), list):
        flowing = flowing and len(data) != width and (len(rows) == 1 or len(data) == 1)
        if len(data) not in (1, width) and not flowing:
            raise request.error(
                f"has {len(data)} values a row, in {listed}, but a draw of this law has {width}. "
                "Check the law's size, or remove the other columns."
            )
    elif len(data) > 1 and not open_ended:
        raise request.error(
            f"has {len(data)} columns of {notation.noun}: {listed}. Choose one with --column NAME "
            "or --column NUMBER. If all are draws, skip the header with --skip-rows. If one counts "
            "how often each value came up, name it with --frequency-column."
        )
    elif len(data) > 1:
        _refuse_unlike({i: table[i] for i in data}, notation, request)

    labels = sorted(set(used) - {*data, *indexes}) if chosen is None else []
    request.describe(
        listed if named or (len(data) == 1 and length > 1) else "",
        "row by row" if len(data) > 1 and not width else "",
        f"skipped the index in {_listed(indexes, names)}" if indexes else "",
        f"skipped {_listed(labels, names)}, with no {notation.noun}" if labels else "",
        "" if counts is None else f"counts from {_listed([counts], names)}",
    )
    return Columns(length, tuple(data), flowing, counts, index)


def _asked(
    numeric: Mapping[int, Row], names: Sequence[str], notation: Notation, request: Request
) -> tuple[int | None, int | None]:
    """The column of draws, if the user chose one, and the column of counts, if there is one."""
    reading = request.reading
    chosen = find_column(reading.column, "--column", names, request)
    counts = find_column(reading.counts_column, "--counts-column", names, request)
    if counts is None:
        counts = find_column(reading.frequency_column, "--frequency-column", names, request)
        if counts is None and chosen is None:
            counts = find_frequencies(numeric, names, notation, request)
        request.stream.frequencies = counts is not None
    if chosen is not None and chosen == counts:
        raise request.error(f"has {_listed([chosen], names)} as both its draws and its counts.")
    return chosen, counts


def find_column(
    asked: str | int | None, flag: str, names: Sequence[str], request: Request, kind: str = "column"
) -> int | None:
    """The place of a name (exact, or else in any case), or of a number from 1."""
    if asked is None:
        return None
    for spell in (str, plain):
        found = [i for i, name in enumerate(names) if name and spell(name) == spell(asked)]
        if len(found) > 1:
            numbers = " or ".join(str(i + 1) for i in found)
            raise request.error(f"has {len(found)} {kind}s {asked!r}. Give {flag} {numbers}.")
        if found:
            return found[0]
    if re.fullmatch("[0-9]{1,9}", str(asked)) and 1 <= int(asked) <= len(names):
        return int(asked) - 1
    choices = f"a number from 1 to {len(names)}"
    if any(names):
        choices += f", or a name: {_shortened([quote(name) for name in names if name])}"
    garbled = "" if "".join(names).isascii() else "If the names look wrong, give --encoding."
    hint = nearest(str(asked), names, garbled)
    raise request.error(f"has no {kind} {asked!r}. Give {flag} {choices}.{hint}")


def _refuse_unlike(table: Mapping[int, Row], notation: Notation, request: Request) -> None:
    """Counts or times beside draws would make a correct sampler fail if all were pooled."""
    numbers = {i + 1: list(map(notation.number, cells)) for i, cells in table.items()}
    full = {i: np.array(n, float) for i, n in numbers.items() if len(n) >= 30 and None not in n}
    shares = {i: np.mean(values == np.rint(values)) for i, values in full.items()}
    whole, fractional = [i for i in full if shares[i] == 1], [i for i in full if shares[i] < 0.1]
    if whole and fractional:
        raise request.error(
            f"has whole numbers in column {whole[0]} and fractions in column {fractional[0]}, so "
            "they are hardly draws of one law. Choose one with --column NUMBER."
        )


def _listed(columns: Sequence[int], names: Sequence[str]) -> str:
    labels = [quote(names[i]) if names[i] else str(i + 1) for i in columns]
    return f"{'columns' if len(labels) > 1 else 'column'} {_shortened(labels)}"


def _shortened(labels: list[str]) -> str:
    return ", ".join(labels if len(labels) <= 12 else [*labels[:10], "...", labels[-1]])
