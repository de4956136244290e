"""Text in blocks of whole rows, each read at once. One with any doubt in it is left alone.

NumPy finds the cells, and PyArrow parses them, rounding as Python's `float` does. Its CSV reader
takes up to twice as long, and knows no rows of several lengths.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
import pyarrow
from pyarrow import compute

from drawcheck.arrays import Array
from drawcheck.sources.files.chunks import Chunks
from drawcheck.sources.files.dialect import MARKER, Dialect
from drawcheck.sources.files.numbers import EXACT, pack
from drawcheck.sources.files.table import SUMMARY, Table
from drawcheck.sources.stream import Batch

_LF, _SPACE, _QUOTE = b'\n "'
_LONG_LINE = 1 << 16  # bytes; a longer line of nothing but draws is cut into pieces
_LONGEST_ROW = 1 << 26


def split_blocks(chunks: Chunks, dialect: Dialect, table: Table) -> Iterator[tuple[bytes, int]]:
    """Blocks that finish with a line end, each with the number of lines that end in it."""
    marks, left = dialect.delimiter.replace(" ", " \t").encode(), b""
    for chunk in chunks:
        left += chunk
        is_divisible = table.columns.are_all and not left.startswith(b"# ")
        if cut := _last_row_end(left):
            yield left[:cut], int(np.count_nonzero(np.frombuffer(left, np.uint8, cut) == _LF))
        elif is_divisible and (cut := max(map(left.rfind, marks)) + 1) > _LONG_LINE:
            yield left[: cut - 1] + b"\n", 0
        elif len(left) > _LONGEST_ROW:
            raise table.request.error(f"has a row of more than {_LONGEST_ROW >> 20} MiB. Split it.")
        else:
            continue
        left = left[cut:]
    if left:
        yield left + b"\n", 0


def _last_row_end(text: bytes) -> int:
    cut = earlier = text.rfind(b"\n") + 1
    # An odd number of quotes is a cell with a line break in it, unless one is a stray.
    quotes = text.count(b'"', 0, cut) if b'"' in text else 0
    while quotes % 2 and len(text) - earlier < _LONG_LINE:
        end, earlier = earlier, text.rfind(b"\n", 0, text.rfind(b'"', 0, earlier)) + 1
        quotes -= text.count(b'"', earlier, end)
    return earlier if len(text) - earlier < _LONG_LINE else cut


def read_block(block: bytes, dialect: Dialect, table: Table) -> Batch | None:
    """The draws in a block, or None if any line is more than a row or a comment."""
    columns, text = table.columns, _tidied(block, dialect, table)
    integers = table.request.integers
    if not text or SUMMARY.search(text[-300:].decode(errors="replace")):
        return None
    with suppress(ValueError):  # which is PyArrow's error too
        cells = _cells(text, dialect.delimiter, None if columns.are_all else columns.length)
        if columns.index is not None:
            _numbers(text, cells[:, columns.index], table)
        counts = () if columns.counts is None else _numbers(text, cells[:, columns.counts], table)
        draws = cells if columns.are_all else cells.take(columns.values, axis=1)
        if not table.request.words:
            with suppress(pyarrow.ArrowInvalid):
                return table.batch(pack(_numbers(text, draws, table), integers), counts)
        # Cells such as words or TRUE come in few kinds, and each kind is read once.
        coded = _strings(text, draws).drop_null().dictionary_encode()
        kinds: list[Any] = list(map(table.notation.draw, coded.dictionary.to_pylist()))
        if None not in kinds:
            found = np.frombuffer(coded.indices.buffers()[1], np.int32, len(coded))
            return table.batch(pack(kinds, integers)[found], counts)
    return None


def _cells(text: bytes, delimiter: str, length: int | None) -> Array:
    """Each cell's start and end, in rows of `length`."""
    codes = np.frombuffer(text, np.uint8)
    is_end = codes == _LF
    if ord(delimiter) in text:
        is_quoted = np.logical_xor.accumulate(codes == _QUOTE) if _QUOTE in text else False
        is_end |= (codes == ord(delimiter)) > is_quoted
    ends = np.flatnonzero(is_end).astype(np.int32)
    if length and (np.diff(np.flatnonzero(codes[ends] == _LF), prepend=-1) != length).any():
        raise ValueError("The rows differ in length.")
    starts = np.append(np.int32(0), ends[:-1] + 1)
    if _QUOTE in text:
        quoted = (codes[starts] == _QUOTE) & (codes[ends - 1] == _QUOTE) & (ends - starts > 1)
        if 2 * quoted.sum() != np.count_nonzero(codes == _QUOTE):
            raise ValueError("A quote is not at the edge of its cell.")
        starts, ends = starts + quoted, ends - quoted
    return np.column_stack([starts, ends]).reshape(-1, length or 1, 2)


def _strings(text: bytes, cells: Array) -> pyarrow.Array:
    """To PyArrow, the text between two cells is a null, so that none need be copied."""
    every_other = b"\x55" * (cells.size // 8 + 1)
    buffers = [pyarrow.py_buffer(part) for part in (every_other, cells.ravel(), text)]
    return pyarrow.Array.from_buffers(pyarrow.string(), cells.size - 1, buffers)


def _numbers(text: bytes, cells: Array, table: Table) -> Array:
    if table.notation.decimal == ",":
        text = text.translate(bytes.maketrans(b",.", b".?"))
    strings = _strings(text, cells)
    if not table.aligned and (b" " in text or b"\t" in text):
        strings = compute.ascii_trim(strings, " \t")

    def cast(kind: str) -> Array:  # PyArrow's own way to NumPy imports pandas, which is slow
        return np.frombuffer(strings.cast(kind).buffers()[1], kind, len(strings))[::2].copy()

    values = cast("double")
    largest = np.fmax.reduce(np.abs(values))
    if largest == np.inf:
        raise ValueError("These may be digits that run together.")
    if table.request.integers and largest >= EXACT:
        return cast("int64" if largest < 2**63 else "uint64")
    return values


def _tidied(block: bytes, dialect: Dialect, table: Table) -> bytes:
    """The rows alone, with one delimiter between each two cells."""
    text = block
    if dialect.marked or any(mark in text for mark in b"#%/`"):
        marker = f"|{MARKER.pattern}" if dialect.marked else ""
        noise = f"(?m)^(?:{dialect.comment.pattern}.*\n{marker})"
        text = re.sub(noise, "", text.decode()).encode()
    if dialect.delimiter == " " and (b" " in text or b"\t" in text):
        codes = np.frombuffer(b"\n" + text.replace(b"\t", b" "), np.uint8)
        codes = codes[1:][(codes[1:] != _SPACE) | (codes[:-1] > _SPACE)]
        text = codes.tobytes().replace(b" \n", b"\n")
    if table.trailing and table.columns.are_all:
        text = text.replace(f"{dialect.delimiter}\n".encode(), b"\n")
    if table.has_blanks:  # only the first is noted
        text = re.sub(rb"\n\n+", b"\n", text).lstrip(b"\n")
    if b"D" in text and not table.request.words:
        text = text.replace(b"D+", b"E+").replace(b"D-", b"E-")
    return text
