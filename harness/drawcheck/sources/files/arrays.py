"""Binary formats, whose values keep their type: raw, .npy and Parquet."""

import math
import re
import tokenize
from collections.abc import Iterator, Sequence
from dataclasses import replace
from io import BufferedReader
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from drawcheck.errors import InputError
from drawcheck.sources.files.chunks import CHUNK, Chunks, as_file, damaged, peek, seekable
from drawcheck.sources.files.columns import Columns, choose_columns
from drawcheck.sources.files.header import HEAD_ROWS
from drawcheck.sources.files.numbers import Notation
from drawcheck.sources.files.request import Request
from drawcheck.sources.files.rows import RowReader, whole_counts
from drawcheck.sources.stream import Batch

Array = NDArray[Any]

_WIDEST = 2048  # longer rows are not searched for an index column


def read_raw(chunks: Chunks, name: str, request: Request) -> Iterator[Batch]:
    dtype = np.dtype(name)
    head, chunks = peek(chunks, lambda head: len(head) >= 256)
    sample = head[:4096]
    if re.fullmatch(rb"[ -~\t\r\n]{64,}", sample) and re.search(rb"([-\d.e]+[\s,;]+){8}", sample):
        raise request.error(f"is text, not raw {name} values. Leave --dtype out.")
    request.describe(remarks=(f"raw {name}",))
    left = b""
    for chunk in chunks:
        left += chunk
        count = len(left) // dtype.itemsize
        yield _numbers(np.frombuffer(left, dtype, count), request), None
        left = left[count * dtype.itemsize :]
    if left:
        raise request.error(
            f"ends with {len(left)} of the {dtype.itemsize} bytes of a {name}. Check --dtype, and "
            "that the file is whole."
        )


def _numbers(array: Array, request: Request) -> Array:
    """A flat, writable copy in this machine's byte order."""
    if array.dtype.kind not in "biuf":
        raise request.error(f"holds {array.dtype} values, not real numbers. Save it as numbers.")
    if array.dtype.kind == "b":
        return (array.view(np.uint8) != 0).astype(np.int64).ravel()
    return array.astype(array.dtype.newbyteorder("="), order="C").ravel()


def _picked(table: Sequence[Array], columns: Columns, request: Request) -> Batch:
    values = np.column_stack([table[i] for i in columns.values])
    if columns.counts is None:
        return _numbers(values, request), None
    return _numbers(values, request), whole_counts(
        _numbers(table[columns.counts], request), request
    )


def read_npy(chunks: Chunks, request: Request) -> Iterator[Batch]:
    file = as_file(chunks)
    shape, fortran, dtype = _npy_header(file, request)
    if not math.prod(shape):
        return
    reading = request.reading
    tabular = len(shape) == 2 and shape[0] > 1 and shape[1] <= _WIDEST
    if dtype.names or tabular or reading.column is not None or reading.counts_column is not None:
        length = shape[-1] if len(shape) > 1 and not dtype.names else 1
    else:
        length = 0
    if request.width and len(shape) > 1 and not length and shape[-1] % request.width:
        raise request.error(f"has rows of {shape[-1]}, but a draw of this law has {request.width}.")
    step = max(length, 1) * max(16, CHUNK // max(dtype.itemsize * max(length, 1), 1))
    read = _transposed if fortran and len(shape) > 1 else _in_order
    parts = read(file, shape, dtype, step, request)
    if length:
        yield from _npy_table(parts, dtype.names, length, request)
    else:
        request.describe()
        yield from ((_numbers(part, request), None) for part in parts)


def _npy_header(file: BufferedReader, request: Request) -> tuple[tuple[int, ...], bool, Any]:
    npy = np.lib.format
    try:
        old = npy.read_magic(file) == (1, 0)
        shape, fortran, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(
            file
        )
    except InputError:
        raise
    except (ValueError, TypeError, SyntaxError, tokenize.TokenError) as error:
        raise damaged(request, ".npy file", error) from None
    if dtype.hasobject:
        raise request.error(
            "holds pickled Python objects, which are never loaded, as they can run code. Save "
            "an array of numbers: np.save(path, np.asarray(draws, dtype=float))."
        )
    if min(shape, default=0) < 0 or not dtype.itemsize:
        raise damaged(request, ".npy file", f"shape {shape}, type {dtype}")
    if request.reading.dtype and np.dtype(request.reading.dtype) != dtype:
        raise request.error(f"is a .npy file of {dtype} values. Leave --dtype out.")
    return shape, fortran, dtype


def _in_order(
    file: BufferedReader, shape: tuple[int, ...], dtype: Any, step: int, request: Request
) -> Iterator[Array]:
    size = math.prod(shape)
    for start in range(0, size, step):
        wanted = min(step, size - start) * dtype.itemsize
        data = b"".join(file.read(min(CHUNK, wanted - at)) for at in range(0, wanted, CHUNK))
        if len(data) < wanted:
            raise damaged(request, ".npy file", f"it has fewer than its {size:,} values")
        yield np.frombuffer(data, dtype)
    if file.read(1):
        raise request.error("goes on after its array. Join the arrays, and call np.save once.")


def _transposed(
    file: BufferedReader, shape: tuple[int, ...], dtype: Any, step: int, request: Request
) -> Iterator[Array]:
    """Row by row, from an array that is stored column by column."""
    size = math.prod(shape)
    with seekable(iter(lambda: file.read(CHUNK), b""), replace(request, path=None)) as spool:
        if spool.seek(0, 2) != size * dtype.itemsize:
            raise damaged(request, ".npy file", f"it does not have {size:,} values")
        for start in range(0, size, step):
            # A new map each time gives back the pages that the last one touched.
            yield np.memmap(spool, dtype, "r", shape=shape, order="F").flat[start : start + step]


def _npy_table(
    parts: Iterator[Array], names: tuple[str, ...] | None, length: int, request: Request
) -> Iterator[Batch]:
    first = next(parts)
    if names:
        head = list(zip(*(first[name][:HEAD_ROWS].tolist() for name in names), strict=True))
    else:
        head = _numbers(first, request).reshape(-1, length)[:HEAD_ROWS].tolist()
    columns = choose_columns(names, head, Notation(), request)
    request.describe(columns.part, columns.remarks)
    for part in chain([first], parts):
        if names:
            yield _picked([part[name] for name in names], columns, request)
        elif len(columns.values) == length:
            yield _numbers(part, request), None
        else:
            yield _picked(list(part.reshape(-1, length).T), columns, request)


def read_parquet(chunks: Chunks, request: Request) -> Iterator[Batch]:
    try:
        import pyarrow
        import pyarrow.parquet
    except ImportError:
        raise request.error("is a Parquet file, which needs pyarrow: pip install pyarrow") from None
    with seekable(chunks, request) as file:
        try:
            table = pyarrow.parquet.ParquetFile(file, buffer_size=CHUNK, pre_buffer=False)
            yield from _parquet_table(table, request)
        except (pyarrow.ArrowException, OSError) as error:
            raise damaged(request, "Parquet file", error) from None


def _parquet_table(table: Any, request: Request) -> Iterator[Batch]:
    first = next(table.iter_batches(HEAD_ROWS), None)
    if first is None:
        return
    names = first.schema.names
    columns = choose_columns(names, _rows(first.columns), Notation(), request)
    request.describe(columns.part, columns.remarks)
    picks, columns = columns.needed, columns.alone()
    done = 0
    for part in table.iter_batches(1 << 15, columns=[names[i] for i in picks], use_threads=False):
        chosen = [part.column(names[i]) for i in picks]
        arrays = [column.to_numpy(zero_copy_only=False) for column in chosen]
        if any(c.null_count for c in chosen) or any(a.dtype.kind not in "biuf" for a in arrays):
            rows = ((row, f"row {i}") for i, row in enumerate(_rows(chosen), done + 1))
            yield from RowReader(columns, Notation(), request).batches(rows)
        else:
            yield _picked(arrays, columns, request)
        done += part.num_rows


def _rows(columns: Sequence[Any]) -> list[tuple[object, ...]]:
    return list(zip(*(column.to_pylist() for column in columns), strict=True))
