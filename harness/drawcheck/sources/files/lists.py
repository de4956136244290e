"""JSON and printed lists as draws: values, rows or records, or an object of columns."""

import pickle
import re
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import IO, Any

from drawcheck.sources.files.brackets import Cursor, Item, unquoted
from drawcheck.sources.files.frequencies import find_frequencies
from drawcheck.sources.files.header import find_top
from drawcheck.sources.files.notation import find_notation
from drawcheck.sources.files.numbers import Row, as_name, pack, plain
from drawcheck.sources.files.request import HEAD_ROWS, Request, quote
from drawcheck.sources.files.table import Table
from drawcheck.sources.stream import Batch

_NUMBERED = re.compile(r"-?\d[\d.]*+|(?i:true|false)")  # a key that is a row's number, or a value
_FLAT = re.compile(r"[^\[\]{}]*+(?![\[{])")  # the rest of an object that holds no brackets
_LONG_COLUMN = re.compile(r'"\d++":\s*+\{(?:\s*+"\d++":[^,{}\[\]]++,){200}')
_HELD = 1 << 17  # characters' worth of items
_SETTINGS = 20  # an array of fewer items, beside a longer one, holds such things as params


def read_lists(cursor: Cursor, several: bool, request: Request) -> Iterator[Batch]:
    if several:
        yield from _read_items(cursor.items(), None, request)
    while cursor.text:  # there may be several that were too long to be seen as such
        cursor.enter()
        if _has_names(cursor, request, is_outermost=True):
            with tempfile.TemporaryFile() as spool:
                yield from _read_object(cursor, spool, request)
        else:
            yield from _read_items(cursor.items(), None, request)


def _has_names(cursor: Cursor, request: Request, is_outermost: bool) -> bool:
    """Whether the keys ahead name arrays, rather than number rows or stand for counted values."""
    if cursor.kind != "key":
        return False
    key, flat = unquoted(cursor.text), cursor.ahead(_FLAT)
    if key.isdigit():  # which is also what pandas calls a column
        return bool(cursor.ahead(_LONG_COLUMN)) and not request.width
    is_long = is_outermost and flat and flat[0].count(",") >= _SETTINGS
    return not (flat and (is_long or request.words or _NUMBERED.fullmatch(key)))


def _some(items: Iterator[Item]) -> list[Item]:
    """The next items: enough to judge a layout from, and few enough to hold."""
    part = list(islice(items, 12))
    return part + list(islice(items, len(part) * _HELD // len(repr(part))))


def _read_items(
    items: Iterator[Item], names: list[str] | None, request: Request
) -> Iterator[Batch]:
    part, before, start = _some(items), 0, 0
    if not part:
        return
    keys, values, _ = zip(*part[:HEAD_ROWS], strict=True)
    fields = list({field: 0 for value in values for field in _fields(value)})
    is_flat = not isinstance(values[0], dict | list)
    is_paired = is_flat and keys[0] is not None and _keys_are_draws(keys, values, request)

    def row(key: str | None, value: Any, _: int) -> Row:
        if is_flat:
            return [key, _cell(value)] if is_paired else [_cell(value)]
        if fields and isinstance(value, dict):
            return list(map(_cell, map(_fields(value).get, fields)))
        cells = list(map(_cell, value if isinstance(value, list) else [value]))
        is_matrix = request.width and isinstance(next(iter(cells), 0), list)
        return [flat] if is_matrix and len(flat := _cell(cells)) == request.width else cells

    rows, names = [row(*item) for item in part[:HEAD_ROWS]], None if is_flat else fields or names
    notation = find_notation(rows, request)
    if not (names or is_flat) and set(map(type, rows[0])) == {str} and rows[-1]:
        top = find_top(rows[:1] + rows[-1:], notation, request)
        names, start = (list(top.names), 1) if top.names else (None, 0)
    if not any(rows):
        return
    table = Table.of(names, rows[start:], request, notation)
    while part:
        numbers = [value for _, value, _ in part]
        if is_flat and not is_paired and set(map(type, numbers)) <= {float, int, bool}:
            yield table.batch(pack(numbers, request.integers))
        else:
            numbered = ((i, item) for i, item in enumerate(part, before + 1) if i > start)
            yield from table.rows((row(*item), f"line {item[2]}, item {i}") for i, item in numbered)
        part, before = _some(items), before + len(part)
    table.finish()


def _keys_are_draws(keys: Row, values: Row, request: Request) -> bool:
    """Keys are row numbers, unless the values count them."""
    if request.reading.columns:
        return bool(request.reading.frequency_column) or str(request.reading.column) == "2"
    notation = find_notation([values], request)
    return find_frequencies({0: keys, 1: values}, ("", ""), notation, request) == 1


def _cell(value: Any) -> Any:
    """The value, with lists within lists made one."""
    if not isinstance(value, list):
        return None if value == "" else value  # JSON has no blank rows
    cells = map(_cell, value)
    return [item for cell in cells for item in (cell if isinstance(cell, list) else [cell])]


def _fields(record: Any, prefix: str = "") -> dict[str, Any]:
    """A record's fields, with those of inner records under names such as "inner.x"."""
    fields: dict[str, Any] = {}
    for key, value in record.items() if isinstance(record, dict) else ():
        name = prefix + key
        fields |= _fields(value, f"{name}.") if isinstance(value, dict) else {name: value}
    return fields


def _arrays(cursor: Cursor, prefix: str, request: Request) -> Iterator[tuple[str, Iterator[Item]]]:
    """Each array in the object that the cursor is in, under a name such as "results.draws"."""
    while not cursor.leave():
        if cursor.kind != "key":
            raise cursor.error()
        name = prefix + unquoted(cursor.take())
        if cursor.kind == "word":
            cursor.take()
        elif cursor.enter() and _has_names(cursor, request, is_outermost=False):
            yield from _arrays(cursor, f"{name}.", request)
        else:
            yield name, cursor.items()


def _read_object(cursor: Cursor, spool: IO[bytes], request: Request) -> Iterator[Batch]:
    """Which arrays hold the draws is known only at the end, so all wait in `spool`."""
    places: dict[str, list[int]] = {}
    lengths: Counter[str] = Counter()
    for name, found in _arrays(cursor, "", request):
        if name in places:
            raise request.error("has two arrays under one key. Give each its own.")
        while part := _some(found):
            places.setdefault(name, []).append(spool.tell())
            lengths[name] += len(part)
            pickle.dump(part, spool)

    def items(name: str) -> Iterator[Item]:
        for place in places[name]:
            spool.seek(place)
            yield from pickle.load(spool)

    def rows(names: list[str]) -> Iterator[Row]:
        table = zip(*map(items, names), strict=False)
        return ([_cell(value) for _, value, _ in row] for row in table)

    if places.keys() - {"index"} == {"columns", "data"}:  # pandas, with orient="split"
        names = [as_name(value) for _, value, _ in items("columns")]
        yield from _read_items(items("data"), names, request)
        return
    asked = set(map(plain, request.reading.columns))
    least = min(_SETTINGS, max(lengths.values(), default=0))
    names = [name for name in places if lengths[name] >= least or plain(name) in asked]
    if len(names) > 1 or plain(request.reading.column) in map(plain, names):
        table = Table.of(names, list(islice(rows(names), HEAD_ROWS)), request)
        names, table.columns = [names[i] for i in table.columns.needed], table.columns.alone()
        request = replace(request, reading=replace(request.reading, column=None))
    if len(names) == 1:
        request = replace(request, name=f"{quote(names[0])} in {request.name}")
        yield from _read_items(items(names[0]), None, request)
    elif len({lengths[name] for name in names}) > 1:
        listed = ", ".join(f"{lengths[name]:,} in {quote(name)}" for name in names)
        raise request.error(f"has columns of different lengths: {listed}. Give each row in full.")
    elif names:
        yield from table.rows((row, f"item {i}") for i, row in enumerate(rows(names), 1))
