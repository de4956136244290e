"""Spreadsheets: .xlsx, .xls, .xlsb and .ods. A sheet is held in memory while it is read."""

import zipfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import chain, count, islice
from typing import IO, Any
from xml.etree import ElementTree

from drawcheck.sources.files.columns import find_column
from drawcheck.sources.files.dialect import COMMENT
from drawcheck.sources.files.header import filled_head, find_top
from drawcheck.sources.files.notation import find_notation
from drawcheck.sources.files.numbers import UNSAVED, Row, is_blank, is_number, plain
from drawcheck.sources.files.request import Request, quote
from drawcheck.sources.files.table import Table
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
        raise request.damaged("workbook", error) from None
    request = replace(request, name=f"sheet {quote(sheet.name)} of {request.name}")
    faults = cache(lambda: _faults(file, sheet.name))

    def rows() -> Iterator[tuple[Row, int]]:
        for row, at in _rows(sheet, request):
            is_spoilt = all(map(is_blank, row)) and at in faults()
            yield [faults()[at]] * len(row) if is_spoilt else row, at

    if head := filled_head(rows()):
        places, lines = list(head), list(head.values())
        notation = find_notation(lines, request)
        top = find_top(lines, notation, request)
        request = replace(request, remarks=top.remarks(lines))
        table = Table.of(top.names, lines[top.start :], request, notation)
        # One blank row may set off a heading. More may be missing values.
        first = min(places[top.start], places[top.start - 1] + 2)
        yield from table.rows((row, f"row {at}") for row, at in rows() if at >= first)
        table.finish()


def _rows(sheet: Any, request: Request) -> Iterator[tuple[Row, int]]:
    """Rows with their numbers, without comments."""
    numbered = zip(sheet.iter_rows() if sheet.start else (), count(1))
    for row, at in islice(numbered, request.reading.skip_rows, None):
        if str(row[0]).strip() == "#" or not COMMENT.match(str(row[0])):
            yield row, at


def _choose_sheet(sheets: list[Any], request: Request) -> Any:
    """The one sheet with a table of draws; a sheet of notes may have a few numbers."""
    asked = request.reading.column

    def merit(sheet: Any) -> tuple[bool, int]:
        cells = list(chain(*filled_head(_rows(sheet, request)).values()))
        numbers = sum(is_number(cell) or str(cell) in request.words for cell in cells)
        named = isinstance(asked, str) and not asked.isdigit() and plain(asked) in map(plain, cells)
        return named and numbers > 0, min(numbers, 20)

    if not (merits := list(map(merit, sheets))):
        raise request.error("has no sheets.")
    best = [sheet for sheet, its in zip(sheets, merits, strict=True) if its == max(merits)]
    if len(best) > 1 and max(merits)[1]:
        listed = ", ".join(quote(sheet.name) for sheet in best)
        raise request.error(f"has numbers on several sheets: {listed}. Choose one with --sheet.")
    return best[0]


def _faults(file: IO[bytes], sheet: str) -> dict[int, str]:
    """The rows of an .xlsx sheet that hold an error such as #NUM!, or a formula with no result.

    Calamine gives such cells as empty, so a row of them would pass for a blank one.
    """
    faults, number = {}, 0
    with suppress(zipfile.BadZipFile, KeyError, ElementTree.ParseError):  # other kinds of workbook
        archive = zipfile.ZipFile(file)
        book, links = (
            ElementTree.fromstring(archive.read(f"xl/{part}"))
            for part in ("workbook.xml", "_rels/workbook.xml.rels")
        )
        entry = {entry.get("name"): entry for entry in book.iterfind(".//{*}sheet")}[sheet]
        key = {name.rpartition("}")[2]: value for name, value in entry.items()}["id"]
        target = {link.get("Id"): link.attrib["Target"] for link in links}[key]
        with archive.open(target[1:] if target.startswith("/") else f"xl/{target}") as part:
            for _, row in ElementTree.iterparse(part):
                if not row.tag.endswith("}row"):
                    continue
                number = int(row.get("r") or number + 1)  # a row need not give its number
                for cell in row:
                    value = cell.findtext("{*}v")
                    unsaved = cell.find("{*}f") is not None and not value and cell.get("t") != "str"
                    if cell.get("t") == "e" or unsaved:
                        faults[number] = value or UNSAVED
                row.clear()
    return faults
