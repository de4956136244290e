"""Tell the format of some bytes from their start, and hand them to its reader."""

import lzma
import re
import zlib
from collections.abc import Generator, Iterator
from dataclasses import replace
from itertools import chain, islice
from zipfile import BadZipFile, ZipFile

import numpy as np

from drawcheck.sources.files.arrays import fitting_dtype, read_npy, read_parquet, read_raw
from drawcheck.sources.files.brackets import Cursor, find_lists
from drawcheck.sources.files.chunks import CHUNK, Chunks, peek, seekable, skip_lines, unpacked
from drawcheck.sources.files.encoding import SAMPLE, as_utf8, find_encoding
from drawcheck.sources.files.frequencies import warn_of_counts
from drawcheck.sources.files.header import skipped
from drawcheck.sources.files.lists import read_lists
from drawcheck.sources.files.request import Request, quote
from drawcheck.sources.files.workbook import read_workbook
from drawcheck.sources.stream import Batch

PROGRAM = (
    'a program, not its output. To run it, give --command "PROGRAM {seed} {n}"; for a Python '
    "function, write file.py:function."
)
_EXECUTABLE = re.compile(rb"#! ?/|\x7fELF|MZ[\x90x]\0|\xcf\xfa\xed\xfe|\xca\xfe\xba\xbe")
_EXPONENT = re.compile(rb"[.,](\d{2,}+)[eEdD]\+(\d{1,3})")  # as C's printf writes one
_DEEPEST = 4  # archives within archives
_LIST_SAMPLE = 1 << 16  # bytes, which hold more than the longest draw
_COLUMN_FLAGS = ("column", "counts_column", "frequency_column")
_TEXT_FLAGS = ("encoding", "delimiter", "decimal", "skip_rows", "sheet")
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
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
    warn_of_counts(first[0], request)
    batches = (batch for batch in chain([first], batches))
    if request.words:  # which may have been saved as numbers
        batches = ((values.astype(str), counts) for values, counts in batches)
    yield from _in_rows(batches, request.width, request) if request.width else batches


def _read(chunks: Chunks, request: Request, depth: int) -> Iterator[Batch]:
    if depth > _DEEPEST:
        raise request.error(f"is packed more than {_DEEPEST} times over. Unpack it first.")
    head, chunks = peek(chunks, SAMPLE)
    if contents := unpacked(head, chunks, request):
        return _read(contents, replace(request, path=None), depth + 1)
    if head.startswith(b"\x93NUMPY"):
        request.refuse("a .npy file", *_TEXT_FLAGS)
        return read_npy(chunks, request)
    if head.startswith(b"PAR1\x15"):
        request.refuse("a Parquet file", "dtype", *_TEXT_FLAGS)
        return read_parquet(chunks, request)
    if head.startswith((b"PK\x03\x04", _OLD_WORKBOOK)):
        return _read_archive(head, chunks, request, depth)
    if request.path and _EXECUTABLE.match(head):
        raise request.error(f"is {PROGRAM}")
    if request.reading.dtype:
        request.refuse("read as raw binary", *_COLUMN_FLAGS, *_TEXT_FLAGS)
        return read_raw(head, chunks, request.reading.dtype, request)
    for magic, kind in _FOREIGN.items():
        if re.match(magic, head):
            raise request.error(f"is {kind}. Save the draws as text, .npy or Parquet.")
    request.refuse("text", "sheet")
    if encoding := find_encoding(head, request):
        return _read_characters(as_utf8(chunks, encoding, request), request)
    raise request.error(
        "is neither text nor a format that can be recognised. For raw binary values, give "
        f"their type, as in --dtype {fitting_dtype(head, request) or 'float64'}; for text, "
        "give its --encoding."
    )


def _read_characters(chunks: Chunks, request: Request) -> Iterator[Batch]:
    line = 1 + (request.reading.skip_rows or 0)
    chunks = skip_lines(_noting_rounding(chunks, request) if request.integers else chunks, line - 1)
    head, chunks = peek(chunks, _LIST_SAMPLE)
    found = None if request.reading.delimiter else find_lists(head[:_LIST_SAMPLE])
    if found is None:
        from drawcheck.sources.files.text import read_text  # and with it, PyArrow

        return read_text(chunks, line, request)
    start, title, several = found
    request, line = replace(request, remarks=skipped(title)), line + head.count(b"\n", 0, start)
    cursor = Cursor(chain([next(chunks)[start:]], chunks), line, request)
    return read_lists(cursor, several, request)


def _noting_rounding(chunks: Chunks, request: Request) -> Chunks:
    """A number whose exponent is more than its decimals has lost its last digits."""
    for chunk in chunks:
        found = islice(_EXPONENT.finditer(chunk), 100) if b"+" in chunk else ()
        request.stream.rounded |= any(int(number[2]) > len(number[1]) for number in found)
        yield chunk


def _read_archive(head: bytes, chunks: Chunks, request: Request, depth: int) -> Iterator[Batch]:
    """A workbook, or an archive of one file. In an .npz, --column chooses among the arrays."""
    with seekable(chunks, request) as file:
        try:
            archive = None if head.startswith(_OLD_WORKBOOK) else ZipFile(file)
            if archive is None or _WORKBOOK_PARTS.intersection(archive.namelist()):
                yield from read_workbook(file, request)
                return
            names = [name for name in archive.namelist() if not re.search("^__MACOSX|/$", name)]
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
        except (BadZipFile, zlib.error, lzma.LZMAError, EOFError, NotImplementedError) as error:
            raise request.damaged("workbook or zip file", error) from None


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
