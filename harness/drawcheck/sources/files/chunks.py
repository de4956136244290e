"""Bytes that arrive in chunks and cannot be rewound: looking ahead, unpacking and spooling."""

import bz2
import gzip
import io
import lzma
import re
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, islice
from pathlib import Path
from typing import IO, Any

from drawcheck.sources.files.request import HEAD_ROWS, Request

CHUNK = 1 << 18  # bytes; a chunk and its values stay in the processor's cache

Chunks = Iterator[bytes]

_ROW_START = re.compile(rb"[\r\n][^#%/\r\n]")
_PACKERS = {
    rb"\x1f\x8b\x08[\x00-\x1f]": gzip,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2,
    rb"\xfd7zXZ\x00": lzma,
}


def peek(chunks: Chunks, size: int) -> tuple[bytes, Chunks]:
    """The first bytes, and all the chunks again. Many lines are enough, whatever their size, so
    that a slow program is not waited for."""
    head = b""
    for chunk in chunks:
        head += chunk
        if len(head) >= size or any(islice(_ROW_START.finditer(head), HEAD_ROWS, None)):
            break
    return head, chain([head], chunks)


def skip_lines(chunks: Chunks, count: int) -> Chunks:
    for chunk in chunks:
        *passed, rest = chunk.split(b"\n", min(count, len(chunk)))
        count -= len(passed)
        if not count:
            yield rest


class _ChunkFile(io.RawIOBase):
    def __init__(self, chunks: Chunks) -> None:
        self._chunks = filter(None, chunks)
        self._left = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        left = self._left or memoryview(next(self._chunks, b""))
        size = min(len(buffer), len(left))
        buffer[:size], self._left = left[:size], left[size:]
        return size


def unpacked(head: bytes, chunks: Chunks, request: Request) -> Chunks | None:
    """The contents of a gzip, bzip2 or xz stream; None for anything else."""

    def unpack(packer: Any) -> Chunks:
        try:
            with packer.open(io.BufferedReader(_ChunkFile(chunks))) as file:
                while chunk := file.read(CHUNK):
                    yield chunk
        except (EOFError, OSError, zlib.error, lzma.LZMAError) as error:
            raise request.damaged("compressed file", error) from None

    return next((unpack(p) for magic, p in _PACKERS.items() if re.match(magic, head)), None)


@contextmanager
def seekable(chunks: Chunks, request: Request) -> Iterator[IO[bytes]]:
    """The bytes as a file, for formats that are not read in order; a pipe is spooled to disk."""
    if request.path and request.path.is_file():
        with request.path.open("rb") as file:
            yield file
    else:
        with tempfile.TemporaryDirectory() as folder, Path(folder, "spool").open("w+b") as spool:
            spool.writelines(chunks)
            spool.seek(0)
            yield spool
