"""JSON as draws: an array of values, rows or records, JSON lines, or an object of columns."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice
from typing import IO, Any

from drawcheck.sources.files.chunks import CHUNK, Chunks, seekable
from drawcheck.sources.files.columns import choose_columns
from drawcheck.sources.files.dialect import find_notation
from drawcheck.sources.files.encoding import plain
from drawcheck.sources.files.header import HEAD_ROWS, Row, find_top
from drawcheck.sources.files.json_cursor import Cursor, Run
from drawcheck.sources.files.numbers import EXACT, pack
from drawcheck.sources.files.request import Request, quote
from drawcheck.sources.files.rows import RowReader
from drawcheck.sources.stream import Batch

_START = re.compile(
    rb"""(?:\s++|(?://|\#|```)[^\r\n]*+)*+
    (?!\[\d+,?\][ \t]+\S|\[\[1\]\]\s+\[1\]|\[\d+[-:/]\d+[-:/])  # R's console, or a log's time
    (?=\[\s*([-+.\d\[\]{"]|(?i:nan|inf|infinity|true|false|null|none)\s*,|np\.)
      |\{\s*("|\}|\w+:))""",
    re.VERBOSE,
)
_NUMBERED = re.compile(r'\{\s*"\d+"\s*:')  # pandas writes a column as an object keyed by row
_DEEPEST = 8


def json_start(head: bytes) -> int | None:
    """Where JSON starts, past any comments; None if this is other text."""
    match = _START.match(head)
    return match.end() if match else None


def read_json(chunks: Chunks, line: int, request: Request) -> Iterator[Batch]:
    request.refuse("JSON", "delimiter")
    cursor = Cursor(chunks, line, request)
    start = cursor.ahead(CHUNK)
    if re.search(r"\}\s*\{|\]\s*\[", start) and _is_one_of_many(start, request):
        yield from _read_items(cursor.runs(""), None, request)
    elif cursor.accept("["):
        yield from _read_items(cursor.runs("]"), None, request)
        while cursor.accept("["):  # lines too long to have been seen as JSON lines
            yield from _read_items(cursor.runs("]"), None, request)
        if cursor.next_character():
            raise cursor.unexpected()
    else:
        with seekable(cursor.rest(), replace(request, path=None)) as file:
            yield from _read_object(lambda: Cursor(_from_start(file), line, request), request)


def _is_one_of_many(start: str, request: Request) -> bool:
    cursor = Cursor(iter([start.encode()]), 1, request)
    try:
        cursor.item()
    except ValueError:
        return False
    return bool(cursor.next_character())


def _from_start(file: IO[bytes]) -> Chunks:
    at = 0
    while file.seek(at) == at and (chunk := file.read(CHUNK)):  # other cursors share the file
        at += len(chunk)
        yield chunk


def _read_items(runs: Iterator[Run], names: list[str] | None, request: Request) -> Iterator[Batch]:
    first = next(runs, None)
    if first is None:
        return
    head = first.items[:HEAD_ROWS]
    runs = chain([first], runs)
    if not isinstance(head[0], dict | list):
        yield from _read_values(runs, head, request)
        return
    keys: list[str] = []
    if isinstance(head[0], dict):
        names = keys = list({key: 0 for item in head for key in _flat(item)})

    def row(item: Any) -> Row:
        if keys:
            record = _flat(item)
            return [_cell(record.get(key)) for key in keys]
        return [_cell(cell) for cell in item] if isinstance(item, list) else [_cell(item)]

    rows = [row(item) for item in head]
    notation = find_notation([cell for cells in rows for cell in cells], "", request)
    skipped = 0
    if names is None and rows[0] and all(isinstance(cell, str) for cell in rows[0]):
        top = find_top(rows[:1] + rows[-1:], notation, request)
        names, skipped = (list(top.names), 1) if top.names else (None, 0)
    if not any(rows):
        return
    columns = choose_columns(names, rows[skipped:], notation, request)
    request.describe(columns.part, columns.remarks)
    placed = ((row(item), place) for run in runs for item, place in run.placed())
    yield from RowReader(columns, notation, request).batches(islice(placed, skipped, None))


def _cell(value: Any) -> Any:
    return None if value == "" else value  # JSON has no blank rows


def _flat(item: Any, prefix: str = "") -> dict[str, Any]:
    """A record's fields, with those of inner records under names such as "inner.x"."""
    fields: dict[str, Any] = {}
    for key, value in item.items() if isinstance(item, dict) else ():
        if isinstance(value, dict):
            fields |= _flat(value, f"{prefix}{key}.")
        else:
            fields[prefix + key] = value
    return fields


def _read_values(runs: Iterator[Run], head: list[Any], request: Request) -> Iterator[Batch]:
    notation = find_notation(head, "", request)
    reader = RowReader(choose_columns(None, [[0]], notation, request), notation, request)
    request.describe()
    for run in runs:
        types = set(map(type, run.items))
        if types == {float} or (types <= {int, float} and all(abs(x) < EXACT for x in run.items)):
            reader.taken += len(run.items)
            yield pack(run.items, request.integers), None
        else:
            yield from reader.batches(([_cell(item)], place) for item, place in run.placed())


@dataclass(frozen=True)
class _Array:
    name: str
    head: list[Any]
    length: int


def _arrays(cursor: Cursor, name: str = "", depth: int = 0) -> Iterator[tuple[str, Iterator[Run]]]:
    """Each array within the value at the cursor, under a name such as "results.draws"."""
    opener = cursor.next_character()
    if opener == "[" or _NUMBERED.match(cursor.ahead(200)):
        cursor.accept(opener)
        runs = cursor.runs("]" if opener == "[" else "}")
        yield name, runs
        for _ in runs:
            pass
    elif depth < _DEEPEST and cursor.accept("{"):
        while not cursor.accept("}"):
            key = cursor.key()
            yield from _arrays(cursor, f"{name}.{key}" if name else key, depth + 1)
            cursor.accept(",")
    else:
        cursor.item()


def _survey(cursor: Cursor) -> list[_Array]:
    arrays = []
    for name, runs in _arrays(cursor):
        if first := next(runs, None):
            length = len(first.items) + sum(len(run.items) for run in runs)
            arrays.append(_Array(name, first.items[:HEAD_ROWS], length))
    if cursor.next_character():
        raise cursor.unexpected()
    return arrays


def _read_object(start: Callable[[], Cursor], request: Request) -> Iterator[Batch]:
    """One pass finds the arrays, and one more for each that is chosen reads it."""

    def runs(array: _Array) -> Iterator[Run]:
        for name, found in _arrays(start()):
            if name == array.name:
                yield from found
                return

    def inside(array: _Array, request: Request) -> Request:
        name = f"{quote(array.name)} in {request.name}" if array.name else request.name
        return replace(request, name=name)

    arrays = _survey(start())
    if not arrays:
        return
    if len({array.name for array in arrays}) < len(arrays):
        raise request.error("has two arrays under one key. Give each its own.")
    by_name = {array.name: array for array in arrays}
    if by_name.keys() - {"index"} == {"columns", "data"}:  # pandas, with orient="split"
        names = [str(name) for name in by_name["columns"].head]
        yield from _read_items(runs(by_name["data"]), names, request)
        return
    reading = request.reading
    asked = {plain(name) for name in (reading.column, reading.counts_column) if name is not None}
    # Short arrays beside a long one are settings, such as the law's parameters.
    least = min(20, max(array.length for array in arrays))
    arrays = [array for array in arrays if array.length >= least or plain(array.name) in asked]
    if len(arrays) == 1 and plain(arrays[0].name) not in asked:
        yield from _read_items(runs(arrays[0]), None, inside(arrays[0], request))
        return

    rows = list(zip(*(array.head for array in arrays), strict=False))
    notation = find_notation([cell for row in rows for cell in row], "", request)
    columns = choose_columns([array.name for array in arrays], rows, notation, request)
    chosen = [arrays[i] for i in columns.needed]
    if len(chosen) == 1:
        request = replace(request, reading=replace(reading, column=None))
        yield from _read_items(runs(chosen[0]), None, inside(chosen[0], request))
        return
    if len({array.length for array in chosen}) > 1:
        lengths = ", ".join(f"{array.length:,} in {quote(array.name)}" for array in chosen)
        raise request.error(f"has columns of different lengths: {lengths}. Give each row in full.")
    request.describe(columns.part, columns.remarks)
    items = ((_cell(item) for run in runs(array) for item in run.items) for array in chosen)
    placed = ((row, f"item {i}") for i, row in enumerate(zip(*items, strict=True), 1))
    yield from RowReader(columns.alone(), notation, request).batches(placed)
