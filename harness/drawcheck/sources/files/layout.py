"""The layout of a text file, judged from its first lines."""

import re
from dataclasses import dataclass, replace
from itertools import islice

from drawcheck.sources.files.columns import Columns, choose_columns
from drawcheck.sources.files.dialect import COMMENT, MARKER, Dialect, find_dialect, find_notation
from drawcheck.sources.files.encoding import plain
from drawcheck.sources.files.header import HEAD_ROWS, Row, Top, find_top, usual_length
from drawcheck.sources.files.numbers import Notation, is_blank
from drawcheck.sources.files.request import Request

_SEPARATOR_LINE = re.compile(r'"?sep=([,;|\t])"?')  # Excel's way to declare the delimiter
_R_NOISE = re.compile(r"\s*(>|\[,\d+\]|\[\[\d+\]\]\s*$)")  # prompts, and a matrix's headings
_TUPLE = re.compile(r"\s*[({]([^(){}]*,[^(){}]*)[)}]\s*")  # or a set, as Python prints them
_SPACED_TITLE = re.compile(rb"[^\r\n]*+\r?\n[ \t]*\r?\n|([^\r\n]*[a-z=:] )?[-.\d]++,? [a-z]")
_SAMPLE = 1 << 15  # bytes


@dataclass(frozen=True)
class Layout:
    offset: int  # of the first line of data, in bytes
    dialect: Dialect
    notation: Notation
    columns: Columns
    header: Row | None  # as it would be met again where files were joined
    marked: bool  # by R's console
    trailing: bool  # lines end with a delimiter

    def cells(self, line: str) -> Row | None:
        """The cells of a line, or None if it is not meant as a row of draws."""
        row = _cells(line, self.dialect, self.marked)
        return None if row == self.header else row


def _cells(line: str, dialect: Dialect, marked: bool) -> Row | None:
    line = line.removeprefix("\ufeff")
    if COMMENT.match(line) or (marked and _R_NOISE.match(line)):
        return None
    if marked and (marker := MARKER.match(line)):
        line = line[marker.end() :]
    if dialect.delimiter == "," and (bracketed := _TUPLE.fullmatch(line)):
        line = bracketed[1]
    return dialect.split(line)


def is_enough(head: bytes, request: Request) -> bool:
    """Whether a layout can be judged from `head`, without waiting for more of a slow pipe."""
    if len(head) >= max(1 << 20, 100 * (request.width or 0)):
        return True
    return any(islice(re.finditer(rb"[\r\n][^#%/\r\n]", head), HEAD_ROWS, None))


def find_layout(head: bytes, request: Request) -> Layout | None:
    """None if there is nothing but blank lines and comments."""
    whole = not is_enough(head, request)
    lines = [line for _, line in _lines(head, Dialect(" "), whole)]
    marked = any(MARKER.match(line) for line in lines[:20])
    declared = _SEPARATOR_LINE.fullmatch(lines[0]) if lines else None
    if marked or declared:
        dialect = Dialect(request.reading.delimiter or (declared[1] if declared else " "))
    else:
        dialect = find_dialect([line for line in lines if not COMMENT.match(line)], request)

    found = _lines(head, dialect, whole)[bool(declared) :]
    split = [(at, row) for at, line in found if (row := _cells(line, dialect, marked))]
    split = [(at, row) for at, row in split if not all(map(is_blank, row))]
    if not split:
        return None
    rows = [row for _, row in split]
    cells = [cell for row in rows for cell in row]
    notation = find_notation(cells[-2000:], dialect.delimiter, request)
    top = find_top(rows, notation, request)
    if top.header is not None and _is_spaced_title(head, split[top.header][0], dialect, request):
        top = Top(top.start) if usual_length(rows[top.start :]) > 1 else top
    offset, data = split[top.start][0], rows[top.start :]
    above = [line for at, line in found if at < offset]
    names = top.names or _commented_names(above[-1:], dialect, usual_length(data), request)
    if marked and any(re.match(r"\s*\[(?!1\])\d+\]", line) for line in lines):
        names, data = None, data[:1]  # one vector, wrapped to the console's width
    columns = choose_columns(names, data, notation, request)
    remarks = columns.remarks + top.remarks(rows)
    if notation.decimal == ",":
        remarks += ("decimal commas",)
    return Layout(
        offset,
        dialect,
        notation,
        replace(columns, remarks=remarks),
        rows[top.header] if top.header is not None and rows[top.header] != ["0"] else None,
        marked,
        trailing=all(is_blank(row[-1]) for row in data[:-1] or data),
    )


def _lines(head: bytes, dialect: Dialect, whole: bool) -> list[tuple[int, str]]:
    """The first lines that are not blank, each with its offset."""
    lines: list[tuple[int, str]] = []
    rows = size = 0
    for match in dialect.record.finditer(head):
        line = match["line"]
        unfinished = match.end("line") == len(head) and not whole
        if unfinished and (size > _SAMPLE or rows >= 20):
            break
        if unfinished or (len(line) > _SAMPLE > 8 * size and not head[match.end() :].strip()):
            line = re.sub(rb"[ \t,;|]+[^ \t,;|]*$", b"", line[:_SAMPLE])  # all draws on one line
        text = line.decode(errors="replace")
        if text.strip():
            lines.append((match.start(), text))
            if not COMMENT.match(text):
                rows, size = rows + 1, size + len(line)
        if rows >= HEAD_ROWS or (size > _SAMPLE and rows >= 12) or (size > 1 << 18 and rows >= 4):
            break
    return lines


def _is_spaced_title(head: bytes, at: int, dialect: Dialect, request: Request) -> bool:
    """Words may match the columns in number by chance. A title has a gap below, or figures."""
    if dialect.delimiter != " " or request.reading.column or request.reading.counts_column:
        return False
    return bool(_SPACED_TITLE.match(head, at))


def _commented_names(
    above: list[str], dialect: Dialect, length: int, request: Request
) -> tuple[str, ...] | None:
    """The names in a comment just above the data, which is how NumPy writes a header."""
    if not above or not above[0].startswith(("#", "%")):
        return None
    names = tuple(str(cell).strip() for cell in dialect.split(above[0][1:].strip(" ")))
    if len(names) != length:
        return None
    asked = (request.reading.column, request.reading.counts_column)
    if any(name is not None and plain(name) in map(plain, names) for name in asked):
        return names
    # Any remark of a few words has as many cells as some table.
    shape = r"[^\W\d]\w?" if dialect.delimiter == " " else r"[^\W\d]\w*|"
    return names if length > 1 and all(re.fullmatch(shape, name) for name in names) else None
