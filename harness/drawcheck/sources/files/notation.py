"""How a table writes its draws: with which decimal mark, or as words."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from drawcheck.sources.files.numbers import Notation, Number, Row, as_name
from drawcheck.sources.files.request import Request, quote

_POINT, _COMMA = Notation(".", grouped=True), Notation(",", grouped=True)


@dataclass(frozen=True)
class Words(Notation):
    """The law's words have codes, so their column is found as one of numbers is."""

    codes: Mapping[str, int] = field(default_factory=dict)
    noun = "words"

    def draw(self, cell: object) -> str | None:
        """Any word is a draw, so that one that the law lacks fails its check."""
        word = cell if isinstance(cell, str) else "" if cell is None else as_name(cell)
        word = word if word in self.codes else word.strip().strip("\"'")
        return word if word in self.codes or word not in ("", "...") else None

    def number(self, cell: object) -> Number | None:
        """A word's code, or a whole number, as an index or a count is."""
        word = self.draw(cell) or ""
        return self.codes.get(word, float(word) if word.isdecimal() else None)

    def is_numeric(self, cell: object) -> bool:
        items = cell if isinstance(cell, list) else [cell]
        return any(self.draw(item) in self.codes for item in items)


def find_notation(rows: Sequence[Row], request: Request, delimiter: str = "") -> Notation:
    if request.words:
        return Words(codes=request.words)
    if request.reading.decimal:
        return Notation(request.reading.decimal, grouped=True)
    texts = [cell for row in rows for cell in row if isinstance(cell, str)][-2000:]
    commas = [text for text in texts if "," in text and _COMMA.number(text) is not None]
    points = [text for text in texts if "." in text and _POINT.number(text) is not None]
    sure_commas = sum(_POINT.number(text) is None for text in commas)
    sure_points = sum(_COMMA.number(text) is None for text in points)
    if sure_commas > sure_points:
        is_stray = request.integers and 10 * len(commas) < len(texts)
        return Notation() if is_stray else _COMMA
    whole = sum(text.strip().endswith(".000") for text in points)
    if request.integers and not sure_points and len(points) > 2 * whole + 2:
        fraction = "a fraction (--decimal point)"
        thousands = "a whole number with a point between thousands (--decimal comma)"
        raise request.ambiguous(quote(points[0]), fraction, thousands)
    if not sure_points and len(points) >= len(commas):
        return Notation()
    if sure_points or request.integers:
        return _POINT
    if delimiter == ";":  # spreadsheets use semicolons where the comma is the decimal mark
        return Notation(",")
    fraction = "a number with a decimal comma (--decimal comma)"
    thousands = "one with a comma between thousands (--decimal point)"
    raise request.ambiguous(quote(commas[0]), fraction, thousands)
