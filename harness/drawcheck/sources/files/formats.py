"""Tell the format of some bytes from their start, and hand them to its reader."""

import re
import zipfile
import zlib
from collections.abc import Generator, Iterator
from dataclasses import replace
from itertools import chain

import numpy as np

from drawcheck.sources.files.arrays import read_npy, read_parquet, read_raw
from drawcheck.sources.files.chunks import CHUNK, Chunks, damaged, peek, seekable, unpacked
from drawcheck.sources.files.encoding import as_utf8
from drawcheck.sources.files.json_tables import json_start, read_json
from drawcheck.sources.files.request import Request, quote
from drawcheck.sources.files.workbook import read_workbook
from drawcheck.sources.stream import Batch

_DEEPEST = 4  # archives within archives
_TEXT_FLAGS = ("encoding", "delimiter", "decimal", "skip_rows", "sheet")
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_FOREIGN = {
    rb"\x80[\x02-\x05][\x95c\]}(]": "a Python pickle, which is never loaded, as it can run code",
    rb"\x89HDF\r\n": "an HDF5 file",
    rb"MATLAB \d": "a MATLAB file",
    rb"(RD[XA]\d\n)?X\n\0\0\0": "an R data file",
    rb"ARROW1": "an Arrow file",
    rb"\x28\xb5\x2f\xfd": "compressed with Zstandard",
    rb"%PDF-": "a PDF document",
}


def read_bytes(chunks: Chunks, request: Request) -> Generator[Batch, None, None]:
    """The draws in `chunks`, in batches that are not empty."""
    batches = (batch for batch in _read(chunks, request, 0) if len(batch[0]))
    first = next(batches, None)
    if first is None:
        raise request.error("holds no values. Check that the draws were written to it.")
    batches = (batch for batch in chain([first], batches))
    yield from _in_rows(batches, request.width, request) if request.width else batches


def _read(chunks: Chunks, request: Request, depth: int) -> Iterator[Batch]:
    if depth > _DEEPEST:
        raise request.error(f"is packed more than {_DEEPEST} times over. Unpack it first.")
    head, chunks = peek(chunks, lambda head: len(head) >= 16)
    if contents := unpacked(head, chunks, request):
        yield from _read(contents, replace(request, path=None), depth + 1)
    elif head.startswith(b"\x93NUMPY"):
        request.refuse("a .npy file", *_TEXT_FLAGS)
        yield from read_npy(chunks, request)
    elif head.startswith(b"PAR1\x15"):
        request.refuse("a Parquet file", "dtype", *_TEXT_FLAGS)
        yield from read_parquet(chunks, request)
    elif head.startswith(b"PK\x03\x04"):
        yield from _read_zip(chunks, request, depth)
    elif head.startswith(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"):
        with seekable(chunks, request) as file:
            yield from read_workbook(file, request)
    elif request.reading.dtype:
        request.refuse("read as raw binary", "column", "counts_column", *_TEXT_FLAGS)
        yield from read_raw(chunks, request.reading.dtype, request)
    else:
        for magic, kind in _FOREIGN.items():
            if re.match(magic, head):
                raise request.error(f"is {kind}. Save the draws as text, .npy or Parquet.")
        request.refuse("text", "sheet")
        yield from _read_characters(as_utf8(chunks, request), request)


def _read_characters(chunks: Chunks, request: Request) -> Iterator[Batch]:
    # Only text needs Numba.
    from drawcheck.sources.files.text import count_lines, read_text

    skipped = request.reading.skip_rows or 0
    chunks = _skip_lines(chunks, skipped)
    head, chunks = peek(chunks, lambda head: head.count(b"\n") > 20 or len(head) >= 4096)
    start = json_start(head)
    if start is None:
        return read_text(chunks, 1 + skipped, request)
    chunks = chain([next(chunks)[start:]], chunks)
    return read_json(chunks, 1 + skipped + count_lines(head[:start]), request)


def _skip_lines(chunks: Chunks, count: int) -> Chunks:
    left = b""
    while count and (chunk := next(chunks, None)) is not None:
        lines = (left + chunk).splitlines(keepends=True)
        passed = min(count, max(len(lines) - 1, 0))  # the last line may not be whole
        left, count = b"".join(lines[passed:]), count - passed
    if not count:
        yield left
        yield from chunks


def _read_zip(chunks: Chunks, request: Request, depth: int) -> Iterator[Batch]:
    """A workbook, or an archive of one file. In an .npz, --column chooses among the arrays."""
    with seekable(chunks, request) as file:
        try:
            archive = zipfile.ZipFile(file)
            names = [name for name in archive.namelist() if not re.search("^__MACOSX|/$", name)]
            if _WORKBOOK_PARTS.intersection(names):
                yield from read_workbook(file, request)
                return
            if (array := f"{request.reading.column}.npy") in names:
                names = [array]
                request = replace(request, reading=replace(request.reading, column=None))
            if len(names) != 1:
                listed = ", ".join(quote(name.removesuffix(".npy")) for name in names[:10])
                raise request.error(
                    f"holds {len(names)} files: {listed}. Unpack the one with the draws, or choose "
                    "an array of an .npz file with --column NAME."
                )
            if archive.getinfo(names[0]).flag_bits & 1:
                raise request.error("is locked with a password. Unpack it first.")
            with archive.open(names[0]) as member:
                request = replace(request, name=f"{quote(names[0])} in {request.name}", path=None)
                yield from _read(iter(lambda: member.read(CHUNK), b""), request, depth + 1)
        except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError) as error:
            raise damaged(request, "workbook or zip file", error) from None


def _in_rows(batches: Iterator[Batch], width: int, request: Request) -> Iterator[Batch]:
    left = np.empty(0)
    for values, counts in batches:
        if counts is not None and len(values) != width * len(counts):
            raise request.error(f"must have a whole draw of {width} values beside each count.")
        values = np.concatenate([left, values]) if len(left) else values
        values, left = np.split(values, [len(values) - len(values) % width])
        if len(values):
            yield values.reshape(-1, width), counts
    if len(left):
        raise request.error(
            f"ends with {len(left)} of the {width} values of a draw. Check the law's size, and "
            "that the file is whole."
        )
