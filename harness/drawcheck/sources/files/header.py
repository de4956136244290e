"""Where a table's data start, and what its columns are called."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from drawcheck.sources.files.encoding import plain
from drawcheck.sources.files.numbers import Notation, is_blank, is_missing
from drawcheck.sources.files.request import Request, quote

Row = Sequence[object]

HEAD_ROWS = 200  # a table's layout is judged from this many


@dataclass(frozen=True)
class Top:
    start: int  # the first row of data; any before it, other than the header, are a title
    header: int | None = None
    names: tuple[str, ...] | None = None

    def remarks(self, rows: Sequence[Row]) -> tuple[str, ...]:
        """What was skipped."""
        title = [rows[i] for i in range(self.start) if i != self.header and rows[i] != [None]]
        if not title:
            return ()
        more = f"{len(title)} title lines, ending" if len(title) > 1 else "the title"
        return (f"skipped {more} {_shown(title[-1])}",)


def _shown(row: Row) -> str:
    return quote(" ".join(str(cell) for cell in row if cell is not None and not is_blank(cell)))


def usual_length(rows: Sequence[Row]) -> int:
    """The commonest number of cells, or the greatest of several as common."""
    lengths = Counter(map(len, rows))
    return max(lengths, key=lambda length: (lengths[length], length))


def find_top(rows: Sequence[Row], notation: Notation, request: Request) -> Top:
    """Tell the title and header from the data. In doubt a row is data, so that it is reported."""
    kinds = ["".join(_kind(cell, notation) for cell in row) for row in rows]
    numeric = [kind for kind in kinds if "n" in kind]
    if not numeric and len(rows) == 1:
        raise request.error(f"holds no values, only {_shown(rows[0])}.")
    if not numeric:
        return Top(1)
    body = numeric[len(numeric) // 2 :]
    length = usual_length(body)
    body = [kind for kind in body if len(kind) == length]
    labels = {i for i in range(length) if 2 * sum(kind[i] == "t" for kind in body) > len(body)}

    def fits(kind: str) -> bool:
        texts = {i for i, letter in enumerate(kind) if letter == "t"}
        return "n" in kind and (not texts or (len(kind) == length and texts <= labels))

    start = next(i for i, kind in enumerate(kinds) if fits(kind) or kind is numeric[-1])
    if labels and "t" * length not in kinds[:start] and "t" * length in kinds[start:10]:
        # Lines such as "seed,42" above the header look like rows with a label.
        header = kinds.index("t" * length)
        if any(len(kind) != length for kind in kinds[:header]) and kinds[header + 1 :]:
            start = header + 1
    if _is_numbered_header(rows[start:], request):
        start += 1
    else:
        while start and _is_spoilt_data(rows[:start], kinds[:start], length):
            start -= 1
    return _with_header(rows, start, length, request)


def _kind(cell: object, notation: Notation) -> str:
    """n for a number, m for a missing value, a space for a blank, and t for any other text."""
    if isinstance(cell, list) or notation.number(cell) is not None:
        return "n"
    return " " if is_blank(cell) else "m" if is_missing(cell) else "t"


def _is_spoilt_data(rows: Sequence[Row], kinds: list[str], length: int) -> bool:
    """Whether the last of `rows` is a row of data with a bad cell."""
    row, kind = rows[-1], kinds[-1].rstrip()
    if length > 1 and len(rows) > 1 and all(_name(cell) in ("", "-") for cell in row):
        return False  # units, of columns that have none
    if "t" not in kind or 2 * kind.count("n") > len(kind):
        return True
    if len(kind) == 1 and re.fullmatch(r"[-+(]*[.,]?\d\S*", _name(row[0])):
        return True
    under_names = len(rows) > 1 and len(rows[-2]) == length and "n" not in kinds[-2]
    if length == 1:
        named = under_names and _is_one_word(rows[-2])
        return named and bool(re.search(r"(^|\s)[-+]?[.,]?\d", " ".join(map(_name, row))))
    if len(row) != length or "n" not in kind:
        return False
    fraction = any(re.fullmatch(r"[-+]?\d*[.,]\d{3,}\S*", _name(cell)) for cell in row)
    return (kind[0] == "n" and kind.count("t") == 1) or fraction or under_names


def _is_numbered_header(rows: Sequence[Row], request: Request) -> bool:
    """Whether the first row is 0, 1, 2, ..., as pandas names columns, and cannot be draws."""
    first = [_name(cell) for cell in rows[0]]
    indexed = len(first) > 1 and not first[0]
    if first[indexed:] != [str(i) for i in range(len(first) - indexed)] or len(rows) < 3:
        return False
    if indexed:
        return not any(is_blank(row[0]) for row in rows[1:])
    if any([_name(cell) for cell in row] == first for row in rows[1:]):
        return False
    if str(request.reading.column) == "0":
        return True
    if request.width:
        return request.width > 12  # a shuffle of fewer may well leave them in order
    if request.integers:
        return ".csv" in request.name.lower() and len(rows) >= HEAD_ROWS // 2
    # A draw prints as a bare 0 only where draws are rounded or underflow.
    cells = [_name(cell) for row in rows[1:] for cell in row]
    rounded = 2 * sum(len(cell) < 7 for cell in cells) > len(cells)
    return not rounded and not any(re.search(r"^-?\d+$|[eE]-\d{3}", cell) for cell in cells)


def _name(cell: object) -> str:
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell).strip()


def _with_header(rows: Sequence[Row], start: int, length: int, request: Request) -> Top:
    headers = {}
    for i, row in enumerate(rows[:start]):
        names = [_name(cell) for cell in row]
        while len(names) > length and not names[-1]:
            names.pop()
        if length == 1:
            names = [" ".join(names)]
        elif len(names) == length - 1 and is_index([row[0] for row in rows[start:]]):
            names = ["", *names]  # R gives its row names no heading
        elif len(names) == length - 1 and all(is_blank(row[-1]) for row in rows[start:]):
            names.append("")
        if len(names) == length and not _is_lone_title(names, rows[start]):
            headers[i] = tuple(names)
    if not headers:
        return Top(start)
    asked = request.reading.column

    def merit(i: int) -> tuple[bool, int, int]:
        words = sum(bool(name) and name[0] not in "([-" for name in headers[i])  # not units
        return asked is not None and plain(asked) in map(plain, headers[i]), words, i

    best = max(headers, key=merit)
    if length == 1 and best < start - 1 and _name(rows[best + 1][0])[:1] not in "([":
        start = best + 1  # a word under the column's name is a bad value
    elif length == 1 and best and _is_one_word(rows[best - 1]):
        request.stream.notes.append(
            f"In {request.name}, {_shown(rows[best])} is not a number, and was taken for a header "
            f"under the title {_shown(rows[best - 1])}. If it is a spoilt value, mend it."
        )
    return Top(start, best, headers[best])


def _is_one_word(row: Row) -> bool:
    return len(row) == 1 and isinstance(row[0], str) and len(row[0].split()) == 1


def _is_lone_title(names: list[str], row: Row) -> bool:
    """A spreadsheet pads a title with empty cells, to the width of the table."""
    return bool(names[0]) and not any(names[1:]) and not all(map(is_blank, row[1:] or [""]))


def is_index(cells: Sequence[object]) -> bool:
    """Whether the cells count up from 0 or 1. A summary row at the end does not hide that."""
    numbers = [Notation().number(cell) for cell in cells]
    known = [(i, number) for i, number in enumerate(numbers) if number is not None]
    if len(known) < max(2, 0.8 * len(cells)) or known[0][1] - known[0][0] not in (0, 1):
        return False
    steps = [b - a == j - i for (i, a), (j, b) in pairwise(known)]
    return sum(steps) >= 0.9 * len(steps)
