"""Where a table's rows start, and what its columns are called.

A line that has the shape of the rows below it is a row, so that what is wrong with it is reported.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import islice, pairwise
from typing import NamedTuple

from drawcheck.sources.files.numbers import Notation, Row, as_name, is_blank, is_missing, plain
from drawcheck.sources.files.request import HEAD_ROWS, Request, quote

_SPOILT = re.compile(r"(?!0$)[-+(]*+[.,]?\d\S*")  # a number
_FRACTION = re.compile(r"[-+]?\d*+[.,]\d{3}\S*")
_UNIT = re.compile(r"-|[(\[]\S*[)\]]")


class Top(NamedTuple):
    start: int  # the first row
    header: int | None = None  # any other line above the rows is a title
    names: Sequence[str] | None = None

    def remarks(self, lines: Sequence[Row]) -> tuple[str, ...]:
        return skipped([_text(lines[i]) for i in range(self.start) if i != self.header])


class _Line(NamedTuple):
    """A line, as the rows of its table would divide it."""

    cells: Row
    shape: str  # for each cell: n for a number, m for a missing value, w for words, or a space
    label: str  # its cells in the columns of words
    values: list[str]  # and in the others
    fits: bool  # whether it has words only where rows have them


def skipped(lines: Sequence[str]) -> tuple[str, ...]:
    title = list(filter(None, lines))
    more = f"{len(title)} title lines, ending" if len(title) > 1 else "the title"
    return (f"skipped {more} {quote(title[-1])}",) if title else ()


def filled_head(lines: Iterable[tuple[Row, int]]) -> dict[int, Row]:
    """The first lines that are not blank, by their places."""
    return dict(islice(((at, row) for row, at in lines if not all(map(is_blank, row))), HEAD_ROWS))


def usual_length(rows: Sequence[Row]) -> int:
    """The commonest number of cells, or the greatest of several as common."""
    lengths = Counter(map(len, rows))
    return max(lengths, key=lambda length: (lengths[length], length))


def is_index(cells: Row) -> bool:
    """Whether the cells count up from 0 or 1. A summary row at the end does not hide that."""
    numbers = map(Notation(grouped=True).number, cells)
    known = [(i, number) for i, number in enumerate(numbers) if number is not None]
    if len(known) < max(2, 0.8 * len(cells)) or known[0][1] - known[0][0] not in (0, 1):
        return False
    steps = [b - a == j - i for (i, a), (j, b) in pairwise(known)]
    return sum(steps) >= 0.9 * len(steps)


def is_unnamed_index(column: int, names: Sequence[str], cells: Row) -> bool:
    """A data frame that was filtered or shuffled keeps an index that does not count up."""
    is_first = not column and not names[0] and any(names)
    is_unnamed = is_first or names[column] in ("Unnamed: 0", "__index_level_0__")
    return is_unnamed and all(str(cell).strip().isdigit() for cell in cells)


def find_top(rows: Sequence[Row], notation: Notation, request: Request) -> Top:
    """Tell the title and the header from the rows, in a table's first lines that are not blank."""
    shapes = ["".join(_kind(cell, notation) for cell in row) for row in rows]
    if not (numeric := [shape for shape in shapes if "n" in shape]):
        if len(rows) == 1 and not _text(rows[0]).isdigit():  # too many digits make no number
            raise request.error(f"holds no values, only {quote(_text(rows[0]))}.")
        return Top(int(len(rows) > 1))
    length = usual_length(body := numeric[len(numeric) // 2 :])
    columns = zip(*(shape for shape in body if len(shape) == length), strict=True)
    labels = {i for i, kinds in enumerate(columns) if kinds.count("w") > kinds.count("n")}
    lines = []
    for row, shape in zip(rows, shapes, strict=True):
        label = _text([cell for i, cell in enumerate(row) if i in labels])
        values = [as_name(cell) for i, cell in enumerate(row) if i not in labels]
        words = {i for i, kind in enumerate(shape) if kind == "w"}
        fits = not words or (len(shape) == length and words <= labels)
        lines.append(_Line(row, shape, label, values, fits))
    return _with_header(rows, _find_start(lines, length, request), length, request)


def _find_start(lines: list[_Line], length: int, request: Request) -> int:
    """The first row: one that has a number, or above that, one that has lost it."""
    full = (at for at, line in enumerate(lines) if len(line.shape.rstrip()) == length)
    header = next((at for at in full if not lines[at].fits), len(lines))
    labels = Counter(line.label for line in lines if line.fits and "n" in line.shape)
    forms = Counter(_form(line.label) for line in lines if line.fits and line.label)
    first = _first_number(lines, header, labels, length)
    is_numbered = _is_numbered_header(lines[first:], request)
    is_indexed = is_index([line.cells[0] for line in lines[first:]])
    for at, (line, below) in enumerate(pairwise(lines[: first + 1])):
        is_like, given = forms[_form(line.label)] > 1, list(filter(None, line.values))
        if not line.fits:
            is_serial = "0" in _form(line.label)  # so that no two rows need share a label
            is_known = at > header and (line.label in labels or is_serial)
            recurs = bool(given or is_serial) and line.values == below.values and not below.fits
            is_spoilt = len(line.shape) == length and all(map(_SPOILT.fullmatch, given))
            is_row = is_like and len(line.shape) <= length and (is_known or recurs or is_spoilt)
        elif not _text(line.cells):  # "" is a missing value, unless it sets off a title
            is_row = length == 1 and "w" not in below.shape and not is_numbered
        elif at and "w" in lines[at - 1].shape and all(map(_UNIT.fullmatch, given or [line.label])):
            is_row = line == below or (is_like and given in ([], ["-"]))
        else:  # a spreadsheet pads a title to the table's width, so only its wording tells
            adjoins = not is_numbered and all(later.fits for later in lines[at:first])
            is_lost = is_like and adjoins and "n" not in line.shape
            is_row = "m" in line.shape or at > header or is_lost
        if is_row and not (is_indexed and is_blank(line.cells[0])):
            return at
    while first and not is_numbered and _is_spoilt_row(lines, first - 1, length):
        first -= 1
    return first + is_numbered


def _first_number(lines: list[_Line], header: int, labels: Counter[str], length: int) -> int:
    """Over rows with labels, a setting such as seed,42 is like a row. It shows where few rows have
    a label, or where a header follows, under lines of other lengths."""
    numeric = [at for at, line in enumerate(lines) if "n" in line.shape]
    rows = [at for at in numeric if lines[at].fits]
    if 2 * labels[""] > len(rows):
        rows = [at for at in rows if labels[lines[at].label] > 1 or "0" in lines[at].values]
    is_uneven = any(len(line.shape) != length for line in lines[:header])
    if header < min(10, len(lines)) and is_uneven and lines[header].label not in labels:
        rows = [at for at in rows if at > header or header in numeric] or rows
    return (rows or numeric[-1:])[0]


def _form(label: str) -> str:
    """What labels of one kind share: "Run 7" and "Trial 12" are both "Aa 0"."""
    return re.sub(r"\d+", "0", re.sub(r"[^\W\dA]+", "a", re.sub("[A-Z]+", "A", label)))


def _kind(cell: object, notation: Notation) -> str:
    if isinstance(cell, list) or notation.number(cell) is not None:
        return "n"
    return " " if is_blank(cell) else "m" if is_missing(cell) else "w"


def _text(line: Row) -> str:
    return " ".join(as_name(cell) for cell in line if cell is not None and not is_blank(cell))


def _is_spoilt_row(lines: list[_Line], at: int, length: int) -> bool:
    """Whether the line just above the rows is one of them, with a word in place of a number."""
    line, shape, below = lines[at].cells, lines[at].shape.rstrip(), lines[at + 1]
    above = lines[at - 1].cells if at else ()
    if "w" not in shape:
        return False
    if 2 * shape.count("n") > len(shape) or line in (above, below.cells):
        return True
    if len(shape) == 1 and below.shape[0] != "w" and _SPOILT.fullmatch(as_name(line[0])):
        return True
    under_names = len(above) == length and "n" not in lines[at - 1].shape and bool(_text(above))
    if length == 1:
        figures = re.search(r"(^|\s)[-+]?[.,]?\d", _text(line))
        return under_names and " " not in _text(above) and bool(figures)
    fraction = any(_FRACTION.fullmatch(as_name(cell)) for cell in line)
    numbered = shape[0] == "n" and shape.count("w") == 1
    return len(line) == length and "n" in shape and (numbered or fraction or under_names)


def _is_numbered_header(lines: list[_Line], request: Request) -> bool:
    """Whether the first row is 0, 1, 2, ..., as pandas names columns, and is hardly draws."""
    first, *rest = (line.values or [line.label] for line in lines)
    names, cells = list(filter(None, first)), [cell for row in rest for cell in row if cell]
    if len(rest) < 2 or names != [str(i) for i in range(len(names) or 1)]:
        return False
    if is_blank(lines[0].cells[0]) and not any(is_blank(line.cells[0]) for line in lines[1:]):
        return True  # over an index
    if is_index([row[0] for row in rest]) and (len(rest[0]) > len(first) or rest[0][0] == "1"):
        return len(rest[0]) > len(first)  # pandas prints no heading over the index
    if first in rest or any(line.label == lines[0].label != "" for line in lines[1:]):
        return False
    # Among decimals, a draw is a bare 0 only where zeros are trimmed or draws underflow.
    is_fixed = len(cells) >= 20 and len({len(re.sub(r"^[^.,]*.", "", cell)) for cell in cells}) == 1
    is_long = is_fixed or 2 * sum(len(cell) < 7 for cell in cells) <= len(cells)
    may_be_zero = any(re.search(r"^-?\d+$|[eE]-\d{3}", cell) for cell in cells)
    if str(request.reading.column) == "0" or (is_long and not may_be_zero):
        return True
    if request.integers and request.width:
        return request.width > 12  # a shuffle of fewer may well leave them in order
    zeros = [0] if request.integers else [0, 1e-3]  # a draw near 0 may be rounded to it
    if "0" not in cells and request.fit and not request.fit.possible(zeros).any():
        return True
    return request.integers and ".csv" in request.name.lower() and len(lines) >= HEAD_ROWS // 2


def _with_header(lines: Sequence[Row], start: int, length: int, request: Request) -> Top:
    """The header is the line above the rows that names the most columns, or the one asked for."""
    rows, headers = lines[start:], {}
    indexed = is_index([row[0] for row in rows])  # R gives its row names no heading
    trailing = all(is_blank(row[-1]) for row in rows)
    for at, line in enumerate(lines[:start]):
        names = [_text(line)] if length == 1 else [_text([cell]) for cell in line]
        while len(names) > length and not names[-1]:
            names.pop()
        if len(names) == length - 1 and (indexed or trailing):
            names = ["", *names] if indexed else [*names, ""]
        padded = any(names[:1]) and not any(names[1:]) and not all(map(is_blank, lines[start][1:]))
        if len(names) == length and not padded:
            headers[at] = tuple(names)
    if not headers:
        return Top(start)
    asked = request.reading.column

    def merit(at: int) -> tuple[bool, int, int]:
        words = sum(bool(name) and name[0] not in "([-" for name in headers[at])  # not units
        is_asked = asked is not None and plain(asked) in map(plain, headers[at])
        return is_asked, words, -at if request.words else at  # any word may be a wrong draw

    best = max(headers, key=merit)
    if length == 1 and _text(lines[start - 1]) == "-":
        request.warn("has '-' under its header, taken for a unit. If it is a lost value, mend it.")
    if length == 1 and best < start - 1 and _text(lines[best + 1])[:1] not in "([-":
        start = best + 1  # a word under the column's name is a bad value
    elif best - 1 in headers and all(name.isidentifier() for name in headers[best - 1]):
        request.warn(
            f"has two lines like a header. {quote(_text(lines[best]))} is not a number, and was "
            "taken for the header. If it is a spoilt value, mend it."
        )
    return Top(start, best, headers[best])
