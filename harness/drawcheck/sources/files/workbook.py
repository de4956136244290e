"""Spreadsheets: .xlsx, .xls, .xlsb and .ods. A sheet is held in memory while it is read."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice
from typing import IO, Any

from drawcheck.sources.files.chunks import damaged
from drawcheck.sources.files.columns import choose_columns, find_column
from drawcheck.sources.files.dialect import COMMENT, find_notation
from drawcheck.sources.files.encoding import plain
from drawcheck.sources.files.header import HEAD_ROWS, Row, find_top
from drawcheck.sources.files.numbers import Notation, is_blank
from drawcheck.sources.files.request import Request, quote
from drawcheck.sources.files.rows import RowReader
from drawcheck.sources.stream import Batch


def read_workbook(file: IO[bytes], request: Request) -> Iterator[Batch]:
    from python_calamine import CalamineError, CalamineWorkbook

    request.refuse("a workbook", "dtype", "encoding", "delimiter")
    try:
        file.seek(0)
        book = CalamineWorkbook.from_filelike(file)
        asked = find_column(request.reading.sheet, "--sheet", book.sheet_names, request, "sheet")
        names = book.sheet_names if asked is None else [book.sheet_names[asked]]
        sheet = _choose_sheet([book.get_sheet_by_name(name) for name in names], request)
    except CalamineError as error:
        raise damaged(request, "workbook", error) from None
    request = replace(request, name=f"sheet {quote(sheet.name)} of {request.name}")
    head = _head(sheet, request)
    if not head:
        return
    rows = [row for row, _ in head]
    notation = find_notation([cell for row in rows for cell in row], "", request)
    top = find_top(rows, notation, request)
    columns = choose_columns(top.names, rows[top.start :], notation, request)
    request.describe(columns.part, columns.remarks + top.remarks(rows))
    reader = RowReader(columns, notation, request)
    start = head[top.start][1]
    yield from reader.batches((row, f"row {n}") for row, n in _rows(sheet, request) if n >= start)


def _rows(sheet: Any, request: Request) -> Iterator[tuple[Row, int]]:
    """Rows with their numbers, without comments."""
    rows = enumerate(sheet.iter_rows() if sheet.start else (), 1)
    for number, row in islice(rows, request.reading.skip_rows, None):
        if not (isinstance(row[0], str) and row[0].strip() != "#" and COMMENT.match(row[0])):
            yield row, number


def _head(sheet: Any, request: Request) -> list[tuple[Row, int]]:
    filled = (pair for pair in _rows(sheet, request) if not all(map(is_blank, pair[0])))
    return list(islice(filled, HEAD_ROWS))


def _choose_sheet(sheets: list[Any], request: Request) -> Any:
    """The one sheet with a table of numbers; a sheet of notes may have a few."""
    asked = request.reading.column

    def merit(sheet: Any) -> tuple[bool, int]:
        cells = list(chain.from_iterable(row for row, _ in _head(sheet, request)))
        numbers = sum(any(Notation(mark).number(c) is not None for mark in ".,") for c in cells)
        named = isinstance(asked, str) and not asked.isdigit() and plain(asked) in map(plain, cells)
        return named and numbers > 0, min(numbers, 20)

    if not sheets:
        raise request.error("has no sheets.")
    merits = [merit(sheet) for sheet in sheets]
    best = [sheet for sheet, its in zip(sheets, merits, strict=True) if its == max(merits)]
    if len(best) > 1 and max(merits)[1]:
        listed = ", ".join(quote(sheet.name) for sheet in best)
        raise request.error(f"has numbers on several sheets: {listed}. Choose one with --sheet.")
    return best[0]
