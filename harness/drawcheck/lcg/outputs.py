"""Outputs as people save them. Whole numbers of any size stay exact."""

import codecs
import re
from decimal import Decimal
from pathlib import Path

from drawcheck.errors import InputError

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_REMARK = re.compile(r"(#|//).*|^\s*(\[\d+\]|\d+:)(?=\s+\S)")  # a comment, or a line's label
_WORD = re.compile(r"""[^\s,;|"'\[\](){}\x1a\ufeff\u200b]+""")
_DECIMAL = re.compile(r"[+-]?(\d{1,99}\.?\d{0,99}|\.\d{1,99})(e[+-]?\d{1,2})?", re.IGNORECASE)
_HEX = re.compile(r"(0x)?[0-9a-f]{1,99}", re.IGNORECASE)
_THOUSANDS = re.compile(r"0|-?[1-9]\d{0,2}([,.'’_ \xa0\u202f]\d{3}){0,12}")
_DECIMAL_COMMA = re.compile(r"0,\d+|\d,\d+e-\d+", re.IGNORECASE)

Rows = dict[int, list[str]]  # the words of each line, by its number


def read_outputs(path: Path) -> list[int | float]:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    return parse_outputs(data, str(path))


def parse_outputs(data: bytes, name: str) -> list[int | float]:
    rows = _rows(_decode(data, name))
    words = [word for row in rows.values() for word in row]
    lettered = sum(not _DECIMAL.fullmatch(word) and bool(_HEX.fullmatch(word)) for word in words)
    hexadecimal = 4 * lettered > len(words)  # fewer are a header or typing mistakes

    def is_number(word: str) -> bool:
        in_hex = hexadecimal or word.lower().startswith("0x")
        return bool((_HEX if in_hex else _DECIMAL).fullmatch(word))

    first = next((line for line, row in rows.items() if all(map(is_number, row))), None)
    if first is None:
        raise InputError(f"{name} has no line of numbers. Give the outputs in order, one a line.")
    header = next((row for line, row in reversed(rows.items()) if line < first), [])
    body = _without_row_numbers({line: row for line, row in rows.items() if line >= first})
    if len(header) > 1 and len(body) > 1 and {len(row) for row in body.values()} == {len(header)}:
        raise InputError(f"{name} has {len(header)} columns. Keep only the column of outputs.")
    outputs = []
    for line, row in body.items():
        for word in row:
            if not is_number(word):
                raise InputError(
                    f"{name}, line {line}: {word!r:.40} is not a number. Correct or remove it."
                )
            in_hex = hexadecimal or "x" in word.lower()
            outputs.append(int(word, 16) if in_hex else _decimal(word, f"{name}, line {line}"))
    return outputs


def _decode(data: bytes, name: str) -> str:
    """Digits are ASCII in every code page, so only the wide encodings need telling apart."""
    encoding = next((e for mark, e in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and 0 in data[:2]:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    text = data.decode(encoding, errors="replace")
    if re.search("[\0-\x08]", text):
        raise InputError(f"{name} is not text. Save the outputs as numbers, one a line.")
    return text.replace("−", "-")


def _rows(text: str) -> Rows:
    lines = {
        number: stripped
        for number, line in enumerate(text.splitlines(), 1)
        if (stripped := _REMARK.sub("", line).strip().strip('\ufeff",;'))
    }
    # A comma separates outputs, unless every line of numbers reads as one number with it.
    numeric = {number: line for number, line in lines.items() if re.match(r"-?\d", line)}
    if _has_thousands(list(numeric.values())):
        lines |= {number: re.sub(r"[^\d-]", "", line) for number, line in numeric.items()}
    elif all(map(_DECIMAL_COMMA.fullmatch, numeric.values())):
        lines |= {number: line.replace(",", ".") for number, line in numeric.items()}
    return {number: row for number, line in lines.items() if (row := _WORD.findall(line))}


def _has_thousands(lines: list[str]) -> bool:
    """One separator in every line is rather a decimal point, or two columns."""
    if len(lines) < 2 or not all(map(_THOUSANDS.fullmatch, lines)):
        return False
    return any(len(re.findall(r"\d+", line)) != 2 for line in lines)


def _without_row_numbers(rows: Rows) -> Rows:
    """Drop a first column that counts the rows."""
    if len(rows) < 3 or any(len(row) < 2 for row in rows.values()):
        return rows
    labels = [row[0].rstrip(".") for row in rows.values()]
    if labels[0].isdecimal() and labels == [str(int(labels[0]) + i) for i in range(len(labels))]:
        return {line: row[1:] for line, row in rows.items()}
    return rows


def _decimal(word: str, where: str) -> int | float:
    if word.isdecimal():
        return int(word)
    value = Decimal(word)
    if int(value.as_tuple().exponent) > 0:
        raise InputError(f"{where}: {word} has lost its last digits. Save the outputs in full.")
    return int(value) if value == int(value) else float(value)
