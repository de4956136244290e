"""Binary formats, whose values keep their type: raw, .npy and Parquet."""

import math
import re
import tokenize
from collections.abc import Iterator, Sequence
from typing import IO, Any

import numpy as np

from drawcheck.arrays import Array
from drawcheck.sources.files.chunks import CHUNK, Chunks, seekable
from drawcheck.sources.files.request import HEAD_ROWS, Request
from drawcheck.sources.files.table import Table
from drawcheck.sources.stream import Batch

_WIDEST = 2048  # longer rows are not searched for an index column
_TRIED = 1000  # values, under each type that raw bytes may have
_TYPES = ("f8", "f4", "i8", "u8", "i4", "u4", "i2", "u2", "i1", "u1", "f2")


def read_raw(head: bytes, chunks: Chunks, name: str, request: Request) -> Iterator[Batch]:
    dtype, sample = np.dtype(name), head[:256]
    if re.fullmatch(rb"[ -~\t\r\n]{64,}", head) and re.search(rb"([-\d.e]++[\s,;]++){8}", sample):
        raise request.error(f"is text, not raw {name} values. Leave --dtype out.")
    _question_dtype(head, name, request)
    request.describe("", f"raw {name}")
    left = b""
    for chunk in chunks:
        left += chunk
        size = len(left) // dtype.itemsize
        yield _numbers(np.frombuffer(left, dtype, size), request), None
        left = left[size * dtype.itemsize :]
    if left:
        raise request.error(
            f"ends with {len(left)} of the {dtype.itemsize} bytes of a {name}. Check --dtype, and "
            "that the file is whole."
        )


def fitting_dtype(head: bytes, request: Request) -> str | None:
    """The --dtype under which these bytes could be draws of the law, if there is one."""
    fit = request.fit
    for dtype in (np.dtype(order + code) for order in "<>" for code in _TYPES):
        values = _first(head, dtype)
        if not fit or len(values) < 100 or request.integers != _is_whole(values):
            continue
        if fit.could_be_draws(values) and fit.possible(values).all():
            return dtype.name if dtype.isnative else f"'{dtype.str}'"
    return None


def _first(head: bytes, dtype: np.dtype[Any]) -> Array:
    return np.frombuffer(head, dtype, min(_TRIED, len(head) // dtype.itemsize))


def _is_whole(values: Array) -> bool:
    with np.errstate(invalid="ignore"):
        return bool((values == np.rint(values)).all())


def _question_dtype(head: bytes, name: str, request: Request) -> None:
    values, fit = _first(head, np.dtype(name)), request.fit
    if not fit or not len(values):
        return
    if fit.could_be_draws(values) and (_is_whole(values) or not request.integers):
        return
    if other := fitting_dtype(head, request):
        problem = (
            f"does not fit the law as raw {name}, but its first values do with --dtype {other}."
        )
        # Faulty integers may fit by chance as other integers of their size, and must still fail.
        kind = np.dtype(other.strip("'"))
        is_like = kind.itemsize == values.itemsize and "f" not in kind.kind + values.dtype.kind
        if not is_like or fit.possible(values).mean() < 0.9:
            raise request.error(f"{problem} Give that, or mend what writes them.")
        request.warn(problem)


def _numbers(array: Array, request: Request) -> Array:
    """A flat, writable copy in this machine's byte order."""
    if array.dtype.kind not in ("biufSU" if request.words else "biuf"):
        raise request.error(f"holds {array.dtype} values, not real numbers. Save it as numbers.")
    if array.dtype.kind == "b":
        return (array.view(np.uint8) != 0).astype(np.int64).ravel()
    return array.astype(array.dtype.newbyteorder("="), order="C").ravel()


def _picked(columns: Sequence[Array] | Array, table: Table) -> Batch:
    values, at = np.column_stack([columns[i] for i in table.columns.values]), table.columns.counts
    counts = () if at is None else _numbers(columns[at], table.request)
    return table.batch(_numbers(values, table.request), counts)


def read_npy(chunks: Chunks, request: Request) -> Iterator[Batch]:
    with seekable(chunks, request) as file:
        array, table = _mapped(file, request), None
        shape, names, width = array.shape, array.dtype.names, request.width
        length, row = shape[-1] if len(shape) > 1 and not names else 1, math.prod(shape[1:])
        is_table = len(shape) == 2 and shape[0] > 1 and length <= _WIDEST
        if not (is_table or names or request.reading.columns):
            request.stream.row = shape[1:] if row > 1 and shape[0] > 1 else ()  # as a matrix's
            if width and len(shape) > 1 and length % width and row != width:
                raise request.error(f"has rows of {row}, but a draw of this law has {width}.")
            request.describe()
            yield from ((_numbers(part, request), None) for part in _parts(array, 1))
            return
        for part in _parts(array, max(length, 1)):
            rows = part if names else _numbers(part, request).reshape(-1, length)
            table = table or Table.of(names, rows[:HEAD_ROWS].tolist(), request)
            if not names and len(table.columns.values) == length:
                yield rows.ravel(), None
            else:
                yield _picked([rows[name] for name in names] if names else rows.T, table)


def _parts(array: np.memmap[Any, Any], length: int) -> Iterator[Array]:
    """Some rows of `length` items at a time, also where they are stored by columns."""
    step = length * max(16, CHUNK // max(array.itemsize * length, 1))
    for start in range(0, array.size, step):
        # A new map each time gives back the pages that the last one touched.
        again = np.asarray(np.lib.format.open_memmap(str(array.filename), "r"))
        yield (again.reshape(-1) if again.flags.c_contiguous else again.flat)[start : start + step]


def _mapped(file: IO[bytes], request: Request) -> np.memmap[Any, Any]:
    try:
        array = np.lib.format.open_memmap(file.name, "r")
    except (ValueError, TypeError, SyntaxError, OverflowError, tokenize.TokenError) as error:
        if "Python objects" not in str(error):
            raise request.damaged(".npy file", error) from None
        raise request.error(
            "holds pickled Python objects, which are never loaded, as they can run code. Save "
            "an array of numbers: np.save(path, np.asarray(draws, dtype=float))."
        ) from None
    if file.seek(0, 2) > array.offset + array.nbytes:
        raise request.error("goes on after its array. Join the arrays, and call np.save once.")
    if request.reading.dtype and np.dtype(request.reading.dtype) != array.dtype:
        raise request.error(f"is a .npy file of {array.dtype} values. Leave --dtype out.")
    return array


def read_parquet(chunks: Chunks, request: Request) -> Iterator[Batch]:
    import pyarrow.parquet

    with seekable(chunks, request) as file:
        try:
            parquet = pyarrow.parquet.ParquetFile(file, buffer_size=CHUNK, pre_buffer=False)
            yield from _parquet_table(parquet, request)
        except (pyarrow.ArrowException, OSError, UnicodeError) as error:
            raise request.damaged("Parquet file", error) from None


def _parquet_table(parquet: Any, request: Request) -> Iterator[Batch]:
    if (head := next(parquet.iter_batches(HEAD_ROWS), None)) is None:
        return
    names, first = head.schema.names, 1
    table = Table.of(names, _rows(head.columns), request)
    picks, table.columns = table.columns.needed, table.columns.alone()
    # Columns can only be asked for by name, so where two share one, all are read.
    asked = [names[i] for i in picks] if len(set(names)) == len(names) else None
    for part in parquet.iter_batches(1 << 15, columns=asked, use_threads=False):
        chosen = [part.column(names[i] if asked else i) for i in picks]
        arrays = [column.to_numpy(zero_copy_only=False) for column in chosen]
        if any(c.null_count for c in chosen) or any(a.dtype.kind not in "biuf" for a in arrays):
            yield from table.rows((row, f"row {i}") for i, row in enumerate(_rows(chosen), first))
        else:
            yield _picked(arrays, table)
        first += part.num_rows


def _rows(columns: Sequence[Any]) -> list[tuple[object, ...]]:
    return list(zip(*(column.to_pylist() for column in columns), strict=True))
