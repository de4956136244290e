"""How lines split into cells.

DuckDB's and pandas' sniffers read a third or less of the forms that the tests hold, and the csv
module lets a stray quote swallow rows.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from drawcheck.sources.files.notation import Words
from drawcheck.sources.files.numbers import SHEET_ERROR, Row, is_number, may_be_grouped
from drawcheck.sources.files.request import Request, quote

_DECLARED = r'"?sep=([,;|\t])"?(?!.)'  # Excel's way to name the delimiter
_FOOTER = r"(?:Name: .*, )?dtype: \w++(?!.)"  # of a printed pandas Series
COMMENT = re.compile(
    rf"[ \t\ufeff]*+(?:(?!{SHEET_ERROR})#|%|//|```|\x1a(?!.)|{_FOOTER}|{_DECLARED})"
)
MARKER = re.compile(r" *+\[\d++,?\](?=[ \t])")  # R's console starts each line with one

_R_NOISE = re.compile(r"\s*+(>|\[,\d+\]|\[\[\d+\]\]\s*$)")  # prompts, and a matrix's headings
_TALLY = re.compile(r"(?:[^\W\d]++ )?-?\d++ ?: ++(\d{1,18})")  # face 1: 9950, or draw 1: 4
_QUOTED = r'"((?:[^"]++|"")*+)"'
_WHOLE_LINES = "\x1f"  # a delimiter that no line holds
_LONGEST_INTEGER = 20  # digits, in 64 bits
_SHORTEST_GROUP = 4  # digits


@dataclass(frozen=True)
class Dialect:
    delimiter: str  # a space stands for any run of spaces and tabs
    marked: bool = False  # by R's console
    comment: re.Pattern[str] = COMMENT
    apart: str = ""  # characters that start a cell, though no space comes before them

    def parted(self, text: bytes) -> bytes:
        for start in {character.encode()[:1] for character in self.apart}:
            text = text.replace(start, b" " + start)
        return text

    def rows(self, text: str, first: int = 1) -> Iterator[tuple[Row, int]]:
        """Each line of `text` that is meant as a row, with its number. Cells may hold line ends."""
        lines: Iterable[str] = text.split("\n")[:-1]
        if '"' in text and self.delimiter != " ":
            row = rf"(?: *+#.*|{self._cell}(?:{re.escape(self.delimiter)}{self._cell})*+)\n"
            lines = (line[0][:-1] for line in re.finditer(row, text))
        for line in lines:
            if not self.comment.match(line) and not (self.marked and _R_NOISE.match(line)):
                marker = MARKER.match(line) if self.marked else None
                yield self.cells(line[marker.end() if marker else 0 :].lstrip("\ufeff")), first
            first += line.count("\n") + 1

    def cells(self, line: str) -> Row:
        if '"' not in line and self.delimiter != " ":
            return line.split(self.delimiter)
        if line.strip() == '""':
            return [None]  # how a lone column's missing value is told from a blank line
        if self.delimiter == " ":
            found = re.findall(rf"{_QUOTED}(?![^ \t])|([^ \t\f]+)", re.sub(r"[ \t]#\s.*", "", line))
        else:
            found = re.findall(self._cell + re.escape(self.delimiter), line + self.delimiter)
        return [quoted.replace('""', '"') or bare for quoted, bare in found]

    @property
    def _cell(self) -> str:
        ends = re.escape(self.delimiter) + r"\n"
        return rf"(?> *+{_QUOTED} *+(?![^{ends}])|([^{ends}]*+))"


def find_dialect(sample: str, request: Request) -> Dialect:
    lines = [line for line in sample.split("\n") if line.strip() and not COMMENT.match(line)]
    marked = any(MARKER.match(line) for line in lines[:20])
    declared = re.match(rf"\s*+{_DECLARED}", sample)
    given = request.reading.delimiter or (declared[1] if declared else " " if marked else None)
    comment = re.compile("(?!)") if any(map(COMMENT.match, request.words)) else COMMENT
    unparted = Dialect(" ", False, comment, "".join(request.words) or "0123456789")
    if given:
        return unparted if given == "none" else Dialect(given, marked, comment)
    if request.words:
        dialects = [Dialect(mark, False, comment) for mark in _WHOLE_LINES + ",;\t| "]
        found = {dialect: _count_words(sample, dialect, request) for dialect in dialects}
        if max(map(len, request.words)) == 1:
            found[unparted] = _count_words(sample, unparted, request) // 2  # so it must be clear
        return max(found, key=found.__getitem__)
    lines = [re.sub(_QUOTED, "Q", line[:4000]).strip(" ") for line in lines]
    numeric = [line for line in lines if re.search(r"(?i)[\dQ]|true|false", line)]
    body = numeric[len(numeric) // 2 :]  # past any title
    if _digits_run_together(numeric, request):
        return unparted
    counts = [int(pair[1]) for line in body if (pair := _TALLY.fullmatch(line))]
    if request.fit and 0 < len(counts) == len(body) < 50 and not request.fit.could_be_draws(counts):
        return Dialect(" ", apart=":")
    for delimiter in ";|":
        if _most(f"[{delimiter}]", body):
            return Dialect(delimiter)
    if _most(r"(?<!,)\t", body) and not _tabs_are_padding(body):
        return Dialect("\t")
    if any("," in line for line in body) and _commas_divide(lines, body, request):
        return Dialect(",")
    return Dialect(";" if _spaces_group_thousands(body) else " ")


def _count_words(sample: str, dialect: Dialect, request: Request) -> int:
    words, rows = Words(codes=request.words), dialect.rows(dialect.parted(sample.encode()).decode())
    return sum(words.is_numeric(cell) for row, _ in rows for cell in row)


def _digits_run_together(lines: list[str], request: Request) -> bool:
    """Whether the lines are like 0110100..., where the law's draws are single digits."""
    words = " ".join(lines[len(lines) // 2 :]).split()
    if not request.integers or not re.fullmatch("[0-9]+", "".join(words)):
        return False
    sizes = list(map(len, words))
    if request.width:
        return set(sizes) == {request.width} and 1 < request.width <= 10
    # Groups of one size, as in a table of random digits; but not a sampler that is stuck.
    even = len(set(sizes[:-1])) == 1 and sizes[0] >= _SHORTEST_GROUP and len(set(words)) > 3
    longest = max(len(word) for line in lines for word in line.split() if word.isdigit())
    if not request.fit or not (even or longest > _LONGEST_INTEGER):
        return False
    possible = request.fit.possible(range(11))
    return bool(possible.any() and not possible[10])


def _most(pattern: str, lines: list[str]) -> bool:
    return 2 * sum(bool(re.search(pattern, line)) for line in lines) > len(lines)


def _tabs_are_padding(body: list[str]) -> bool:
    """Whether tabs mix with spaces, or come in runs, between nothing but numbers."""
    mixed = _most(r"\d( ++|\t\t++)[-+.\d]", body)
    return mixed and all(is_number(word) for line in body for word in line.split())


def _spaces_group_thousands(body: list[str]) -> bool:
    """Whether the lines are like 1 234,5: as two draws, only the second would have decimals."""
    spaced = [line for line in body if " " in line]
    grouped = all(may_be_grouped(line) and re.search("[.,]", line) for line in spaced)
    return bool(spaced) and grouped and not _counts_up(body, " ")


def _counts_up(body: list[str], delimiter: str) -> bool:
    firsts = [line.split(delimiter)[0] for line in body]
    if len(firsts) < 3 or not all(re.fullmatch(r"[0-9]{1,18}", first) for first in firsts):
        return False
    return all(int(first) == int(firsts[0]) + i for i, first in enumerate(firsts))


def _commas_divide(lines: list[str], body: list[str], request: Request) -> bool:
    """Whether commas stand between values, rather than inside them."""
    reading = request.reading
    if reading.decimal == ",":
        return False
    words = [word for line in body for word in line.split() if "," in word]
    usual = _most(",", body[:-1] or body)
    if sum(map(is_number, words)) < 0.8 * len(words):
        cells = ",".join(words).split(",")
        return usual or 2 * sum(map(is_number, cells)) > len(cells)

    # Each of these lines could be one number, or several.
    above = [line for line in lines[:20] if not is_number(line.replace(",", " ").split(" ")[0])]
    header = above[-1] if above else ""
    commas = max(line.count(",") for line in body)
    if usual and all(line.count(",") == commas and " " not in line for line in body[:-1]):
        named = header.count(",") == commas and (", " not in header or header.count(" ") == commas)
        if named or _counts_up(body, ",") or request.width or reading.counts_column is not None:
            return True
    alone = bool(re.fullmatch(r"[^\s,]+", header))
    words += [line for line in lines if "," in line and is_number(line)]
    if all(map(may_be_grouped, words)):
        if alone or not all("," in line for line in body[:-1]):
            return False
        if commas > 3 or reading.column not in (None, 1, "1"):
            return True
        if any("." in word for word in words):
            return False
        raise request.ambiguous(
            quote(words[0]),
            "two values (--delimiter comma), a number with a decimal comma (--decimal comma)",
            "one with a comma between thousands (--delimiter space --decimal point)",
        )
    if not request.integers or not usual or alone:
        return False
    padded = any(re.search(r",0\d", word) for word in words)
    return not padded and not all(re.search(",0$", word) for word in words)
