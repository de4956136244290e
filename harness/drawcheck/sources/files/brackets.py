"""Bracketed text of any size, item by item: JSON, and lists as programs print them.

One grammar serves all: any name may stand before a bracket, and commas or spaces part the items.
Streaming libraries refuse NaN, which is a draw to judge. Stretches of plain JSON go to msgspec.
"""

import codecs
import json
import math
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, count, repeat
from typing import Annotated, Any

import msgspec

from drawcheck.sources.files.chunks import Chunks
from drawcheck.sources.files.request import Request, quote

Item = tuple[str | None, Any, int]  # its key if it has one, its value and its line

_Scalar = Annotated[int, msgspec.Meta(ge=-(2**63), le=2**63 - 1)] | float | str | bool | None
_Value = _Scalar | list[_Scalar] | dict[str, _Scalar | list[_Scalar]]

_CLOSERS = {"[": "]", "{": "}", "(": ")"}
_DEEPEST = 64
_SHORT, _STRETCH = 1 << 10, 1 << 15  # characters of a list before, and in, a try at plain JSON
_LONGEST_ROW = 1 << 17  # characters; a longer list within a list is given as its items
_LOOKAHEAD = 256  # characters after a token that may yet change it
_LONGEST_TOKEN = 1 << 26
_GAP = r"(?:\s++|(?://|\#|```|>).*+)*+"  # with comments, and a console's prompts
_WORD = r"""(?>"(?:[^"\\]++|\\.)*+"|'[^'\n]*+'|-?nan\(\w*+\)|(?!")[^\s,:=()\[\]{}]++)"""
_NAME = r"[A-Za-z_][\w.]*+"
_SCALAR = r"np\.\w++\(([^()]++)\)"
_TOKEN = re.compile(
    rf"""{_GAP}(?:
        (?P<key>{_SCALAR}|{_WORD})\s*+(?::|=>?)
      | (?P<opener>(?!nan\()(?:{_NAME}(?:\(\d++\)\ |\((?=[\[{{]))?)?[\[{{(])  # c( and array([ too
      | (?P<word>{_WORD})(?:{_GAP},)?
      | (?P<closer>[\]}})])(?:,\s*+\w++=(?:\([^()]*+\)|[^\s,()]++))*+;?(?:{_GAP},)?  # ], dtype=int8
      | (?P<other>.?))""",
    re.VERBOSE | re.ASCII,
)
_MARKER = r"\[\d++,?\][ \t]++\S"  # of R's console
_PROSE = r"(?!(?i:true|false|nan?|inf|infinity|null|none)\b)[A-Za-z]\w*+(?!\.| *[:=(\[{])"
_OPEN_TITLE = rf"[^\n(\[{{]*+[(\[{{]\s*+{_PROSE}[^\n)\]}}]{{0,80}}\n"
_LEAD = re.compile(rf"{_GAP}(?:{_NAME} ?(?:=|<-|:) ?)?(?!{_MARKER}|{_OPEN_TITLE})")


def find_lists(head: bytes) -> tuple[int, list[str], bool] | None:
    """Where brackets start that hold most of the text, the title lines above them, and whether
    several like groups follow one another, as in JSON lines."""
    text, at, title = head.decode("latin-1"), 0, list[str]()
    while len(title) < 10 and (lead := _LEAD.match(text, at)):
        at, end, depth, openers = lead.end(), len(text), 0, list[str]()
        for token in _TOKEN.finditer(text, at):
            if not depth and token["opener"] and openers[:1] in ([], [token["opener"]]):
                openers.append(token["opener"])
            elif token["other"] == '"' or (not depth and token["other"] != ""):
                end = end if depth else token.start()  # the text may end within a string
                break
            depth += len(_closers(token["opener"] or "")) - bool(token["closer"])
        if openers and end - at > len(text) - end + len("".join(title)):
            return at, title, len(openers) > 1
        end = text.find("\n", at)
        if end < 0 or re.match(r'"?[-+.]*+\d', text[at:end]):
            break
        title.append(head[head.rfind(b"\n", 0, at) + 1 : end].decode(errors="replace"))
        at = end
    return None


def _closers(opener: str) -> list[str]:
    return [_CLOSERS[mark] for mark in opener[-2:] if mark in _CLOSERS]


def unquoted(word: str) -> str:
    if word[-1] == ")" and (scalar := re.fullmatch(_SCALAR, word)):
        word = scalar[1]
    if word[0] not in "\"'":
        return word[:-1] if word[-1] in "Ln" and word[-2:-1].isdigit() else word  # 1L, 1n
    with suppress(ValueError):
        return str(json.loads(word)) if "\\" in word else word[1:-1]
    return word


class Cursor:
    """`kind`, `text` and `line` are those of the next token."""

    def __init__(self, chunks: Chunks, line: int, request: Request) -> None:
        self._pieces, self._request = codecs.iterdecode(chunks, "utf-8", "replace"), request
        self._open = [[""]]  # the closers that are due; the end of the text is the last
        self._held, self._start, self._end = "", 0, 0  # some text, and the token's place in it
        self._passed = 0  # characters
        self.kind, self.text, self.line = "", "", line
        self.take()

    def take(self) -> str:
        while (token := _TOKEN.match(self._held, self._end)) and (
            token.end() + _LOOKAHEAD > len(self._held) or token["other"] == '"'
        ):
            held, more = self._held[self._start :], ""
            # With twice as much text each time, a long string is scanned only a few times.
            while len(more) <= len(held) < _LONGEST_TOKEN and (piece := next(self._pieces, "")):
                more += piece
            if not more:
                break
            self._held, self._start, self._end = held + more, 0, self._end - self._start
        assert token  # it may be empty
        self.kind, taken = str(token.lastgroup), self.text
        self.text, start = token[self.kind], token.start(self.kind)
        self.line += self._held.count("\n", self._start, start)
        self._passed += start - self._start
        self._start, self._end = start, token.end()
        return taken

    def ahead(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        return pattern.match(self._held, self._start)

    def error(self, problem: str = "") -> Exception:
        if not self.text:
            problem = "the JSON is truncated. Write or copy the file again."
        problem = problem or f"{quote(self.text)} is not valid JSON here. Mend it."
        return self._request.error(problem, f"line {self.line}")

    def enter(self) -> str:
        if self.kind != "opener":
            raise self.error()
        if len(self._open) > _DEEPEST:
            raise self.error(f"the JSON is nested more than {_DEEPEST} deep. Save a flat array.")
        self._open.append(_closers(self.text))
        return self.take()

    def leave(self) -> bool:
        """Pass the closing bracket, if it is next."""
        if self.text != self._open[-1][-1]:
            return False
        for closer in reversed(self._open.pop()):
            if self.text != closer:
                raise self.error()
            self.take()
        return True

    def items(self, whole: bool = False) -> Iterator[Item]:
        """The items up to the closing bracket. Unless `whole`, long lists are not held."""
        next_try = self._passed + _SHORT
        while not self.leave():
            if self._passed > next_try:
                if stretch := self._stretch():
                    yield from stretch
                    continue
                next_try = self._passed + _STRETCH
            key, line = unquoted(self.take()) if self.kind == "key" else None, self.line
            if self.kind == "word":
                yield key, unquoted(self.take()), line
            else:
                yield from self._group(key, line, whole or key is not None)

    def _stretch(self) -> Iterator[Item] | None:
        """Many items at once, if the text ahead is plain JSON with as many lines for each."""
        text, keyed = self._held[self._start : self._start + _STRETCH], self.kind == "key"
        closer = _CLOSERS.get(text[:1], "")
        between = "," if len(self._open) > 1 else "\n"  # as in JSON lines
        end = text.rfind(closer + between) + len(closer)
        text = text[: max(end, 0)]
        try:
            if keyed:
                found = msgspec.json.decode(f"{{{text}}}", type=dict[str, _Scalar])
                keys, values = list(found), list(found.values())
            else:
                keys = []
                values = msgspec.json.decode(f"[{text.replace(between, ',')}]", type=list[_Value])
        except msgspec.DecodeError:
            return None
        lines = text.count("\n") + self._held.startswith("\n", self._start + end + (between == ","))
        if not values or lines % len(values) or (keyed and len(keys) <= text.count(",")):
            return None  # uneven lines, or a key that came twice
        items = zip(keys or repeat(None), values, count(self.line, lines // len(values)))
        self._end = self._start + end + 1
        self.take()
        return items

    def _group(self, key: str | None, line: int, whole: bool) -> Iterator[Item]:
        opener, keyed = self.enter(), self.kind == "key"
        inner, held = self.items(whole), []
        limit = math.inf if whole or keyed else self._passed + _LONGEST_ROW
        for item in inner:
            held.append(item)
            if self._passed > limit:
                yield from chain(held, inner)
                return
        values = [value for _, value, _ in held]
        if len(values) == 1 and not keyed and re.fullmatch(rf"{_NAME}\(", opener):
            yield key, values[0], line  # as in np.float64(0.5)
        else:
            yield key, {str(k): value for k, value, _ in held} if keyed else values, line
