"""Delimited text: its layout is judged from the first lines, and the rest is read in blocks."""

import re
from collections.abc import Iterator
from dataclasses import replace

from drawcheck.sources.files.blocks import read_block, split_blocks
from drawcheck.sources.files.chunks import Chunks, peek, skip_lines
from drawcheck.sources.files.dialect import COMMENT, Dialect, find_dialect
from drawcheck.sources.files.header import Top, filled_head, find_top, usual_length
from drawcheck.sources.files.notation import find_notation
from drawcheck.sources.files.numbers import Row, is_blank, plain
from drawcheck.sources.files.request import HEAD_ROWS, Request
from drawcheck.sources.files.table import Table
from drawcheck.sources.stream import Batch

_SAMPLE = 1 << 15  # characters that a layout is judged from, unless they hold very few rows
_SPACED_TITLE = re.compile(r"[^\n]*+\n[ \t]*+\n|([^\n]{0,200}[a-z=:] )?[-.\d]++,? [a-z]")
_SIZE_LINE = re.compile(r"\s*+(\d{2,18})\s++[-+]?\d*+[.,]\d")


def read_text(chunks: Chunks, line: int, request: Request) -> Iterator[Batch]:
    """Read UTF-8 text, whose first line has the number `line`."""
    head, chunks = peek(chunks, max(1 << 20, 100 * (request.width or 0)))
    dialect = find_dialect(_sample(head), request)
    sample = _sample(dialect.parted(head))
    if not (filled := filled_head(dialect.rows(sample, 0))):
        return
    table, above, header = _layout(sample.split("\n"), filled, dialect, request)
    if under := [at for at in filled if at < above]:  # one blank line may set off a heading
        gap = ((row, at) for row, at in dialect.rows(sample, 0) if under[-1] + 1 < at < above)
        yield from table.rows((row, f"line {line + at}") for row, at in gap)
    first = line = line + above
    chunks = map(dialect.parted, skip_lines(chunks, above))
    for block, lines in split_blocks(chunks, dialect, table):
        if batch := read_block(block, dialect, table):
            yield batch
        else:
            rows = dialect.rows(block.decode(), line)
            yield from table.rows((row, f"line {at}") for row, at in rows if row != header)
        line += lines
    table.finish()
    size = _SIZE_LINE.match(sample.split("\n", above)[-1])
    if size and int(size[1]) == table.taken - 1 and not request.integers:
        problem = f"{int(size[1])} is the number of values that follow, not a draw."
        raise request.error(f"{problem} Give --skip-rows {first}.", f"line {first}")


def _sample(head: bytes) -> str:
    """The first whole lines or, where all the draws are on one line, the start of it."""
    *lines, last = head.decode(errors="replace").rstrip("\n").split("\n")
    rows = size = 0
    for at, line in enumerate(lines, 1):
        if line.strip() and not COMMENT.match(line):
            rows, size = rows + 1, size + len(line)
        if rows >= HEAD_ROWS or (size > _SAMPLE and rows >= 12) or (size > 1 << 18 and rows >= 4):
            return "\n".join([*lines[:at], ""])
    if len(last) > _SAMPLE > 8 * size:
        last = re.sub(r"^[^ \t,;|]*+[ \t,;|]++", "", last[_SAMPLE::-1])[::-1]  # to a separator
    return "\n".join([*lines, last, ""])


def _layout(
    lines: list[str], filled: dict[int, Row], dialect: Dialect, request: Request
) -> tuple[Table, int, Row | None]:
    """The table, the number of lines above it, and its header as it recurs in joined files."""
    places, rows = list(filled), list(filled.values())
    notation = find_notation(rows, request, dialect.delimiter)
    top = find_top(rows, notation, request)
    above, data, aligned = places[top.start], rows[top.start :], dialect.delimiter == " "
    # Words may match the columns in number by chance. A title has a gap below, or figures.
    if aligned and top.header is not None and not request.reading.columns:
        is_title = _SPACED_TITLE.match("\n".join(lines[places[top.header] :]))
        top = Top(top.start) if is_title and usual_length(data) > 1 else top
    comment = next(filter(str.strip, reversed(lines[:above])), "")
    names = top.names or _commented_names(comment, dialect, usual_length(data), request)
    remarks = top.remarks(rows)
    if notation.decimal == ",":
        remarks += ("decimal commas",)
    if is_run := len(dialect.apart) > 1:
        remarks += (f"each {'letter' if request.words else 'digit'} a draw",)
    if is_run or (dialect.marked and any(re.match(r" *\[(?!1\])\d+\] ", line) for line in lines)):
        names, data = None, [data[0][:1]]  # one long row, wrapped to some width
    table = Table.of(names, data, replace(request, remarks=remarks), notation)
    table.aligned, table.trailing = aligned, all(is_blank(row[-1]) for row in data[:-1] or data)
    # A header that may be a draw, such as a word that the law lacks, is not skipped again.
    is_sure = top.header is not None and rows[top.header] != ["0"] and not request.words
    return table, above, rows[top.header or 0] if is_sure else None


def _commented_names(
    comment: str, dialect: Dialect, length: int, request: Request
) -> list[str] | None:
    """The names in a comment just above the rows, which is how NumPy writes a header."""
    names = [str(cell).strip() for cell in dialect.cells(comment[1:].strip(" "))]
    if len(names) != length or not comment.startswith(("#", "%")):
        return None
    if any(plain(asked) in map(plain, names) for asked in request.reading.columns):
        return names
    # Any remark of a few words has as many cells as some table.
    shape = r"[^\W\d]\w?" if dialect.delimiter == " " else r"[^\W\d]\w*|"
    return names if length > 1 and all(re.fullmatch(shape, name) for name in names) else None
