"""A table's rows as draws, with an error for each cell that is not one. All formats share it."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from drawcheck.arrays import Array
from drawcheck.errors import InputError
from drawcheck.sources.files.columns import Columns, choose_columns
from drawcheck.sources.files.frequencies import refuse_sideways
from drawcheck.sources.files.notation import find_notation
from drawcheck.sources.files.numbers import Notation, Row, is_blank, is_missing, pack
from drawcheck.sources.files.request import Request, quote
from drawcheck.sources.stream import Batch

_BATCH = 4096  # values
SUMMARY = re.compile(r"(?i)\b((grand |sub)?totals?|sum|summe|mean|average|合計|合计|总计)\b\s*+:?")
_ELLIPSES = ("...", "…", "⋮", "reached")  # the last is in R's [ reached getOption("max.print") ]
_CUT_SHORT = (
    "the program that printed this left values out. Print them all: in NumPy, with "
    "np.set_printoptions(threshold=sys.maxsize); in pandas, with to_csv(); in R, with "
    "options(max.print = 1e9); in Node, with JSON.stringify([...draws])."
)
_REMOVE_ROW = "Remove the row, or in text start it with #."
_MISSING = (
    "a value is missing{}. Draws cannot be judged with some left out: fill it in or remove its "
    "row, or write nan if the sampler gave that."
)


@dataclass
class Table:
    """Takes the rows in order, each with its place, such as "line 7"."""

    columns: Columns
    notation: Notation
    request: Request
    aligned: bool = False  # cells are told apart by spaces, so a row that lacks one has shifted
    trailing: bool = False  # rows end with a delimiter
    taken: int = 0  # values so far, to tell a gap among them from the end of the table
    has_blanks: bool = False
    gap: tuple[str, int] | None = None  # the first blank row that may lack a value, and `taken`
    short: tuple[str, int] | None = None  # the same, for a row whose last cells are empty
    last: tuple[Row, str] = ((), "")  # the last row that was not blank, and its place

    @classmethod
    def of(
        cls, names: Sequence[str] | None, head: Sequence[Row], request: Request,
        notation: Notation | None = None,
    ) -> "Table":  # fmt: skip
        """Choose the columns from the first rows, and say what is read."""
        notation = notation or find_notation(head, request)
        columns = choose_columns(names, head, notation, request)
        if len(columns.values) > 1:
            refuse_sideways(head, notation, request)
            if _is_cut_short(head[0][columns.values[0] :]):
                raise request.error(_CUT_SHORT, "first row")
        if notation.grouped and not (request.integers or request.reading.decimal):
            # Among fractions, a lone 1,234 is more likely a wrong mark than a thousand.
            mark, other = (".", ",") if notation.decimal == "." else (",", ".")
            draws = [str(row[i]) for row in head for i in columns.values if i < len(row)]
            grouped = [mark in draw for draw in draws if other in draw]
            if mark in "".join(draws) and grouped in ([], [False]):
                notation = replace(notation, grouped=False)
        return cls(columns, notation, request)

    def batch(self, values: Array, counts: Sequence[Any] | Array = ()) -> Batch:
        """Many rows at once, which a library has read."""
        self.taken, self.last = self.taken + len(values), ((), "")
        return values, self._counts(counts)

    def rows(self, placed: Iterable[tuple[Row, str]]) -> Iterator[Batch]:
        values: list[Any] = []
        counts: list[Any] = []
        fault = None
        try:
            for row, place in placed:
                self._take(row, place, values, counts)
                if len(values) >= _BATCH:
                    yield pack(values, self.request.integers), self._counts(counts)
                    values, counts = [], []
        except InputError as error:
            fault = error  # whoever needs no more than the rows before it never meets it
        yield pack(values, self.request.integers), self._counts(counts)
        if fault:
            raise fault

    def _take(self, row: Row, place: str, values: list[Any], counts: list[Any]) -> None:
        columns, end = self.columns, len(row)
        while end and is_blank(row[end - 1]):
            end -= 1
        if not end:
            self.has_blanks = True
            if len(row) > 1 or columns.length == 1:
                self.gap = self.gap or (place, self.taken)
            return
        self.last, filled = (row, place), [*row[:end], *[""] * (columns.length - end)]
        if columns.index is not None and self._whole(filled[columns.index]) is None:
            label = quote(filled[columns.index])
            raise self._error(f"the index is {label}, so this is not a row of draws. {_REMOVE_ROW}")
        is_short = len(row) < columns.length and (self.aligned or self.request.width)
        if not columns.flowing and (end > columns.length or is_short):
            raise self._error(
                f"this row has {end} cells, where others have {columns.length}. Mend or remove "
                "it; if rows are split wrongly, give --delimiter or --decimal."
            )
        if columns.flowing:
            draws = self._draws(row[columns.values[0] : end] or [""])
        else:
            draws = self._draws([filled[i] for i in columns.values])
        if columns.counts is not None:
            if (count := self._whole(filled[columns.counts])) is None:
                raise self._no_number(filled[columns.counts])
            counts.append(count)
        values += draws
        self.taken += len(draws)
        if columns.flowing and len(row) - end > self.trailing:
            self.short = self.short or (place, self.taken)

    @cached_property
    def _whole(self) -> Callable[[object], object]:
        """Reads an index or a count."""
        return Notation(self.notation.decimal, grouped=True).number

    def _draws(self, cells: Row) -> list[Any]:
        draws = []
        for cell in cells:
            if isinstance(cell, list) and self.request.width not in (None, len(cell)):
                problem = f"this row has {len(cell)} values, but a draw of this law has"
                raise self._error(f"{problem} {self.request.width}.")
            if isinstance(cell, list):
                draws += self._draws(cell)
            elif (draw := self.notation.draw(cell)) is None:
                raise self._no_number(cell)
            else:
                draws.append(draw)
        return draws

    def _no_number(self, cell: object) -> InputError:
        if is_missing(cell):
            shown = "" if cell is None or is_blank(cell) else f" ({str(cell).strip()})"
            return self._error(_MISSING.format(shown))
        text, remedy = str(cell).strip(), "Mend or remove it."
        if text.isdigit():
            remedy = "If each of its digits is a draw, give --delimiter none."
        elif re.fullmatch(r"[-+\d\s.,;|:eE]+", text) and re.search(r"[.,;|:\s]", text):
            remedy = "Mend it, or say how numbers are written with --decimal or --delimiter."
        elif not self.taken:
            remedy = "Mend it, choose another --column, or pass over a title with --skip-rows."
        return self._error(f"{quote(cell)} is not a number. {remedy}")

    def _error(self, problem: str) -> InputError:
        row, place = self.last
        return self.request.error(_CUT_SHORT if _is_cut_short(row) else problem, place)

    def _counts(self, counts: Sequence[Any] | Array) -> Array | None:
        if self.columns.counts is None:
            return None
        whole, tallied = pack(counts, integers=True), self.request.stream.frequencies
        wrong = (whole != np.rint(whole)) | ~(np.abs(whole) < 2.0**63) | (tallied & (whole < 0))
        if wrong.any():
            raise self.request.error(
                f"has {whole[wrong][0]} in its --{'frequency' if tallied else 'counts'}-column, "
                "but counts are whole numbers, from 0 up. Check that it is the right column."
            )
        return whole.astype(np.int64)

    def finish(self) -> None:
        """Report what could only be judged once the last row was known."""
        for cell in self.last[0]:
            if SUMMARY.fullmatch(str(cell).strip()) and cell not in list(self.request.words):
                raise self._error(f"{quote(cell)} marks a summary, not a draw. {_REMOVE_ROW}")
        if self.short and self.short[1] < self.taken:
            raise self.request.error(_MISSING.format(" at the end of the row"), self.short[0])
        if self.short:
            self.request.warn(f"ends with empty cells, at {self.short[0]}.")
        if self.gap and self.gap[1] < self.taken:
            self.request.warn(
                f"has blank rows among its values, the first at {self.gap[0]}. They were "
                "skipped; if they stand for missing values, the rest may be biased."
            )


def _is_cut_short(row: Row) -> bool:
    return any(cell in _ELLIPSES for cell in row)
