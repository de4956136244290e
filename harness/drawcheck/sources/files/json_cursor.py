"""Walks JSON of any size, a run of items at a time.

Python's decoder does the work wherever it can. What it refuses is read leniently, so that lists
as Python, NumPy, Rust and Node print them are understood too.
"""

import codecs
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Any, NamedTuple

from drawcheck.sources.files.chunks import Chunks
from drawcheck.sources.files.request import Request, quote

_RUN = 1 << 16  # characters decoded at once
_LARGEST_ITEM = 1 << 26
_DEEPEST = 32
_GAP = re.compile(r"(?:\s+|(?://|#|```)[^\r\n]*)*")
_WORD = re.compile(r'"(?:[^"\\]++|\\.)*+"|(?!")[^\s,:\[\]{}]+')
_LONG_ROW = re.compile(r"\[[^\[\]{]*+")
_CLOSERS = {"[": "]", "{": "}"}


class Place(NamedTuple):
    """Where an item is. Its line is only worked out if a message needs it."""

    run: "Run"
    item: int

    def __str__(self) -> str:
        run = self.run
        cursor = Cursor(iter([run.text.encode()]), run.line, run.request)
        for _ in range(self.item):
            cursor.item(run.keyed)
            cursor.accept(",")
        cursor.next_character()
        return f"line {cursor.line}, item {run.before + self.item + 1}"


@dataclass(frozen=True)
class Run:
    """Consecutive items of one array."""

    items: list[Any]
    text: str
    line: int
    before: int  # items of the array that came earlier
    keyed: bool
    request: Request

    def placed(self) -> Iterator[tuple[Any, Place]]:
        return ((item, Place(self, i)) for i, item in enumerate(self.items))


class Cursor:
    def __init__(self, chunks: Chunks, line: int, request: Request) -> None:
        self._pieces = codecs.iterdecode(chunks, "utf-8", "replace")
        self._request = request
        self._text, self._at = "", 0
        self._line, self._counted = line, 0  # the line of the character at `_counted`

    @property
    def line(self) -> int:
        self._line += self._text.count("\n", self._counted, self._at)
        self._counted = self._at
        return self._line

    def _extend(self) -> bool:
        piece = next(self._pieces, "")
        self._text += piece
        return bool(piece)

    def ahead(self, size: int) -> str:
        """The next `size` characters, or all that there are."""
        while len(self._text) - self._at < size and self._extend():
            pass
        return self._text[self._at : self._at + size]

    def rest(self) -> Chunks:
        """All that has not been passed, for another reader."""
        return map(str.encode, chain([self._text[self._at :]], self._pieces))

    def _match(self, pattern: re.Pattern[str]) -> str:
        """Pass over `pattern`, reading on while more text could change the match."""
        while True:
            match = pattern.match(self._text, self._at)
            open_string = not match and self._text.startswith('"', self._at)
            if not open_string and not (match and match.end() + 3 > len(self._text)):
                break
            if len(self._text) - self._at > _LARGEST_ITEM or not self._extend():
                break
        self._at = match.end() if match else self._at
        return match[0] if match else ""

    def next_character(self) -> str:
        self._match(_GAP)
        return self._text[self._at : self._at + 1]

    def accept(self, character: str) -> bool:
        found = self.next_character() == character
        self._at += found
        return found

    def unexpected(self) -> Exception:
        if self.next_character():
            problem = f"{quote(self.ahead(20))} is not valid JSON here. Mend it."
        else:
            problem = "the JSON is truncated. Write or copy the file again."
        return self._request.error(problem, f"line {self.line}")

    def key(self) -> str:
        key = self._word()
        if not self.accept(":"):
            raise self.unexpected()
        return str(key)

    def _word(self) -> Any:
        self.next_character()
        word = self._match(_WORD)
        if not word:
            raise self.unexpected()
        try:
            return json.loads(word)
        except ValueError:
            return word

    def item(self, keyed: bool = False, depth: int = 0) -> Any:
        """One whole value, after its key if it is `keyed`."""
        if keyed:
            self.key()
        opener = self.next_character()
        if opener not in _CLOSERS:
            return self._word()
        if depth > _DEEPEST:
            problem = f"the JSON is nested more than {_DEEPEST} deep. Save a flat array."
            raise self._request.error(problem, f"line {self.line}")
        self._at += 1
        pairs = []
        while not self.accept(_CLOSERS[opener]):
            pairs.append((self.key() if opener == "{" else "", self.item(depth=depth + 1)))
            self.accept(",")
        return dict(pairs) if opener == "{" else [value for _, value in pairs]

    def runs(self, closer: str) -> Iterator[Run]:
        """The items up to `closer`: those of an array, an object's values, or ("") JSON lines."""
        keyed, before = closer == "}", 0
        while self.next_character() != closer:
            if not keyed and _LONG_ROW.fullmatch(self.ahead(_RUN)) and self.accept("["):
                yield from self.runs("]")  # too long to hold, so it is given as its values
                self.accept(",")
                continue
            line = self.line
            self._text, self._at, self._counted = self._text[self._at :], 0, 0
            items = self._decode_run(closer)
            if not items:
                while self._at < _RUN and self.next_character() != closer:
                    items.append(self.item(keyed))
                    self.accept(",")
            yield Run(items, self._text[: self._at], line, before, keyed, self._request)
            before += len(items)
        self._at += len(closer)

    def _decode_run(self, closer: str) -> list[Any]:
        """Many items at once. A cut anywhere but between two items leaves invalid JSON."""
        text = self.ahead(_RUN)
        if closer:
            # A comma that follows the end of an item like the first.
            end = _CLOSERS.get(text[:1], "")
            cut = text.rfind(end + ",") + len(end)
            body = text[: max(cut, 0)]
        else:
            cut = text.rfind("\n")
            body = ",".join(filter(str.strip, text[: max(cut, 0)].split("\n")))
        try:
            items = json.loads("{" + body + "}" if closer == "}" else f"[{body}]")
        except (ValueError, RecursionError):
            return []
        self._at = cut + 1 if items else 0
        return list(items.values()) if closer == "}" else items
