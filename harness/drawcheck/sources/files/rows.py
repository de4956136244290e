"""Rows of cells as draws, with an error for each cell that is not one."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from drawcheck.sources.files.columns import Columns
from drawcheck.sources.files.header import Row
from drawcheck.sources.files.numbers import Notation, Number, is_blank, is_missing, pack
from drawcheck.sources.files.request import Request, quote
from drawcheck.sources.stream import Batch

_SUMMARY = re.compile(
    r"(?i)\s*((grand |sub)?totals?|sum|summe|mean|average|合計|合计|总计)\s*:?\s*"
)
_REMOVE_ROW = "Remove the row, or in text start it with #."

MISSING = (
    "a value is missing{}. Draws cannot be judged with some left out: fill it in or remove its "
    "row, or write nan if the sampler gave that."
)


@dataclass
class RowReader:
    """Judges one row at a time. A place is anything that prints as "line 7" or the like."""

    columns: Columns
    notation: Notation
    request: Request
    aligned: bool = False  # cells are told apart by spaces, so a row that lacks one has shifted
    trailing: bool = False  # rows end with a delimiter
    taken: int = 0  # values so far, to tell a gap among them from the end of the table
    blank: tuple[str, int] | None = None  # the first blank row's place, and `taken` there
    short: tuple[str, int] | None = None  # the same, for a row whose last cells are empty

    def take(self, row: Row, place: object) -> tuple[list[Number], list[Number]]:
        """The row's values, and its count if there is a column of those."""
        columns = self.columns
        end = len(row)
        while end and is_blank(row[end - 1]):
            end -= 1
        if not end:
            self.blank = self.blank or (str(place), self.taken)
            return [], []
        if columns.index is not None:
            label = row[columns.index] if columns.index < end else ""
            if self.notation.number(label) is None:
                problem = f"the index is {quote(label)}, so this is not a row of draws."
                raise self.request.error(f"{problem} {_REMOVE_ROW}", str(place))
        if columns.flowing:
            cells = list(row[columns.values[0] : max(end, columns.values[0] + 1)])
        else:
            self._check_length(len(row), end, place)
            cells = [row[i] if i < len(row) else "" for i in columns.values]
        values = self._numbers(cells, place)
        self.taken += len(values)
        if columns.flowing and len(row) - end > self.trailing:
            self.short = self.short or (str(place), self.taken)
        if columns.counts is None:
            return values, []
        return values, [self._number(row[columns.counts] if columns.counts < end else "", place)]

    def _check_length(self, length: int, end: int, place: object) -> None:
        usual = self.columns.length
        if end > usual or (length < usual and (self.aligned or self.request.width)):
            raise self.request.error(
                f"this row has {end} cells, where others have {usual}. Mend or remove it; if rows "
                "are split wrongly, give --delimiter or --decimal.",
                str(place),
            )

    def _numbers(self, cells: list[object], place: object) -> list[Number]:
        values = []
        for cell in cells:
            if not isinstance(cell, list):
                values.append(self._number(cell, place))
            elif self.request.width in (None, len(cell)):
                values += self._numbers(cell, place)
            else:
                problem = f"this row has {len(cell)} values, but a draw of this law has"
                raise self.request.error(f"{problem} {self.request.width}.", str(place))
        return values

    def _number(self, cell: object, place: object) -> Number:
        number = self.notation.number(cell)
        if number is not None:
            return number
        if is_missing(cell):
            shown = "" if cell is None or is_blank(cell) else f" ({quote(cell)})"
            raise self.request.error(MISSING.format(shown), str(place))
        remedy = "Mend or remove it."
        if re.fullmatch(r"[-+\d\s.,;|:eE]*[.,;|:\s][-+\d\s.,;|:eE]*", str(cell).strip()):
            remedy = "Mend it, or say how numbers are written with --decimal or --delimiter."
        elif not self.taken:
            remedy = "Mend it, choose another --column, or pass over a title with --skip-rows."
        raise self.request.error(f"{quote(cell)} is not a number. {remedy}", str(place))

    def finish(self, last: Row, place: object) -> None:
        """Report what could only be judged once the last row that is not blank was known."""
        request, columns = self.request, self.columns
        for cell in last:
            if isinstance(cell, str) and _SUMMARY.fullmatch(cell):
                problem = f"{quote(cell)} marks a summary, not a draw. {_REMOVE_ROW}"
                raise request.error(problem, str(place))
        if self.short and self.short[1] < self.taken:
            raise request.error(MISSING.format(" at the end of the row"), self.short[0])
        if self.short:
            request.stream.notes.append(f"{request.name}, {self.short[0]}, ends with empty cells.")
        if self.blank and self.blank[1] < self.taken and columns.length == 1:
            request.stream.notes.append(
                f"{request.name} has blank rows among its values, the first at {self.blank[0]}. "
                "They were skipped; if they stand for missing values, the rest may be biased."
            )

    def batches(self, rows: Iterable[tuple[Row, object]]) -> Iterator[Batch]:
        """Read a whole table, given each row with its place."""
        last: tuple[Row, object] = ((), "")
        rows = iter(rows)
        while part := list(islice(rows, max(1, 4096 // self.columns.length))):
            values: list[Number] = []
            counts: list[Number] = []
            for row, place in part:
                more, count = self.take(row, place)
                values += more
                counts += count
                last = (row, place) if more else last
            yield pack(values, self.request.integers), self.counts(pack(counts, integers=True))
        self.finish(*last)

    def counts(self, counts: NDArray[Any]) -> NDArray[Any] | None:
        return None if self.columns.counts is None else whole_counts(counts, self.request)


def whole_counts(counts: NDArray[Any], request: Request) -> NDArray[np.int64]:
    wrong = ~(np.abs(counts) < 2.0**63) | (counts != np.rint(counts))
    if wrong.any():
        raise request.error(
            f"has {counts[wrong][0]} in its --counts-column, but iteration counts are whole "
            "numbers. Check that it is the right column."
        )
    return counts.astype(np.int64)
