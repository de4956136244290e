"""Delimited text: the compiled scanner takes the plain lines, and Python the rest."""

import re
from collections.abc import Iterator
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from drawcheck.errors import InputError
from drawcheck.sources.files import scanner
from drawcheck.sources.files.chunks import Chunks, peek
from drawcheck.sources.files.header import Row
from drawcheck.sources.files.layout import Layout, find_layout, is_enough
from drawcheck.sources.files.numbers import is_blank, magnitude, narrow
from drawcheck.sources.files.request import Request
from drawcheck.sources.files.rows import RowReader
from drawcheck.sources.stream import Batch

_LONG_LINE = 1 << 16  # bytes; a longer line of draws is read in pieces
_LONGEST_ROW = 1 << 26
_SIZE_LINE = re.compile(rb"\s*(\d{2,18})\s+[-+]?\d*[.,]\d")


def read_text(chunks: Chunks, line: int, request: Request) -> Iterator[Batch]:
    """Read UTF-8 text, whose first line has the number `line`."""
    head, chunks = peek(chunks, lambda head: is_enough(head, request))
    layout = find_layout(head, request)
    if layout is None:
        return
    request.describe(layout.columns.part, layout.columns.remarks)
    reader = _BlockReader(layout, request, line + count_lines(head[: layout.offset]))
    chunks = chain([next(chunks)[layout.offset :]], chunks)
    first = reader.line
    for block, unfinished in _blocks(chunks, layout, request):
        yield from reader.read(block)
        reader.line -= unfinished
    reader.rows.finish(*reader.last)
    size = _SIZE_LINE.match(head, layout.offset)
    if size and int(size[1]) == reader.rows.taken - 1 and not request.integers:
        problem = f"{int(size[1])} is the number of values that follow, not a draw."
        raise request.error(f"{problem} Give --skip-rows {first}.", f"line {first}")


def count_lines(text: bytes) -> int:
    return text.count(b"\n") + text.count(b"\r") - text.count(b"\r\n")


def _blocks(chunks: Chunks, layout: Layout, request: Request) -> Iterator[tuple[bytes, bool]]:
    """Blocks that finish with a line end, each with whether that was added to cut a long line."""
    divisible = layout.columns.flowing and layout.columns.values[0] == 0
    delimiters = layout.dialect.delimiter.replace(" ", " \t").encode()
    left = b""
    for chunk in chunks:
        left += chunk
        if cut := _last_row_end(left):
            yield left[:cut], False
            left = left[cut:]
        elif divisible and len(left) > _LONG_LINE and (cut := max(map(left.rfind, delimiters))) > 0:
            yield left[:cut] + b"\n", True
            left = left[cut + 1 :]
        elif len(left) > _LONGEST_ROW:
            raise request.error(f"has a row of more than {_LONGEST_ROW >> 20} MiB. Split it.")
    if left:
        yield left + b"\n", False


def _last_row_end(text: bytes) -> int:
    """Where the last whole row ends, or 0. A final CR may be half of a line end."""

    def line_end(before: int) -> int:
        return max(text.rfind(b"\n", 0, before), text.rfind(b"\r", 0, max(before - 1, 0))) + 1

    cut = line_end(len(text))
    if b'"' not in text:
        return cut
    # An odd number of quotes is a cell with a line break in it, unless one is a stray.
    earlier, quotes = cut, text.count(b'"', 0, cut)
    while quotes % 2 and len(text) - earlier < _LONG_LINE:
        end, earlier = earlier, line_end(text.rfind(b'"', 0, earlier) + 1)
        quotes -= text.count(b'"', earlier, end)
    return earlier if len(text) - earlier < _LONG_LINE else cut


def _roles(layout: Layout) -> tuple[NDArray[np.uint8], int]:
    """What the scanner does with each field of a line, and the fewest fields that a line has."""
    columns = layout.columns
    if columns.flowing:
        roles = [scanner.SKIP] * columns.values[0] + [scanner.VALUE]
    else:
        roles = [scanner.SKIP] * columns.length + [scanner.EMPTY]
        for i in columns.values:
            roles[i] = scanner.VALUE
    for place, role in ((columns.index, scanner.INDEX), (columns.counts, scanner.COUNT)):
        if place is not None:
            roles[place] = role
    roles = [scanner.MARKER] * layout.marked + roles
    if columns.flowing:
        return np.array(roles, np.uint8), len(roles)
    return np.array(roles, np.uint8), len(roles) - 1 - (
        layout.trailing and roles[-2] == scanner.SKIP
    )


class _BlockReader:
    def __init__(self, layout: Layout, request: Request, line: int) -> None:
        self.layout, self.request, self.line = layout, request, line
        aligned = layout.dialect.delimiter == " "
        self.rows = RowReader(layout.columns, layout.notation, request, aligned, layout.trailing)
        self.roles, self.fewest = _roles(layout)
        self.last: tuple[Row, str] = ((), "")  # the last row so far, and its place
        self._allot(0)

    def _allot(self, size: int) -> None:
        self.values, self.counts = np.empty(size), np.empty(size)
        self.magnitudes = np.empty(size, np.uint64)

    def read(self, block: bytes) -> Iterator[Batch]:
        if len(self.values) <= len(block) // 2:  # each value takes a digit and a delimiter
            self._allot(len(block))
        self.filled = self.counted = 0
        try:
            self._scan(block)
        except InputError:
            yield self._batch()  # a reader that needs no more than these never meets the fault
            raise
        yield self._batch()
        self._remember_last(block)

    def _scan(self, block: bytes) -> None:
        layout, rows = self.layout, self.rows
        text = np.frombuffer(block, np.uint8)
        at = 0
        while at < len(block):
            before = self.filled
            reached, lines, self.filled, self.counted = scanner.scan(
                text,
                at,
                self.roles,
                self.fewest,
                ord(layout.dialect.delimiter),
                ord(layout.notation.decimal),
                self.request.integers,
                rows.blank is not None,  # the first is noted
                layout.trailing,
                self.values,
                self.magnitudes,
                self.counts,
                self.filled,
                self.counted,
            )
            at = int(reached)
            self.line += lines
            rows.taken += self.filled - before
            if at < len(block) and (record := layout.dialect.record.match(block, at)):
                self._take(record["line"])
                self.line += count_lines(record[0])
                at = record.end()

    def _take(self, line: bytes) -> None:
        row = self.layout.cells(line.decode(errors="replace"))
        if row is None:
            return
        values, counts = self.rows.take(row, f"line {self.line}")
        for value in values:
            self.values[self.filled], self.magnitudes[self.filled] = value, magnitude(value)
            self.filled += 1
        for count in counts:
            self.counts[self.counted] = count
            self.counted += 1

    def _batch(self) -> Batch:
        values = self.values[: self.filled]
        if self.request.integers:
            values = narrow(values, self.magnitudes[: self.filled])
        else:
            values = values.copy()
        return values, self.rows.counts(self.counts[: self.counted])

    def _remember_last(self, block: bytes) -> None:
        if self.layout.columns.length == len(self.layout.columns.values):
            return  # no cell goes unread, so none can label a summary
        lines = re.split(rb"\r\n?|\n", block[-1000:])[:-1]
        for back, line in enumerate(reversed(lines), 1):
            row = self.layout.cells(line.decode(errors="replace"))
            if row and not all(map(is_blank, row)):
                self.last = row, f"line {self.line - back}"
                return
