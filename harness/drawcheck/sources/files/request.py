"""What every format's reader is told, and where it says what it read."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from drawcheck.errors import InputError
from drawcheck.sources.fit import Fit
from drawcheck.sources.reading import Reading
from drawcheck.sources.stream import Stream

HEAD_ROWS = 200  # a table's layout is judged from this many


@dataclass(frozen=True)
class Request:
    name: str  # of the file, for messages
    reading: Reading
    integers: bool
    width: int | None
    stream: Stream
    path: Path | None = None  # where the very same bytes can be opened again
    fit: Fit | None = None  # settles what the contents alone leave open
    remarks: tuple[str, ...] = ()  # on what has been skipped so far

    @property
    def words(self) -> Mapping[str, int]:
        return self.fit.words if self.fit else {}

    def describe(self, part: str = "", *remarks: str) -> None:
        """Set the stream's origin: the part of the file that is read, and how."""
        origin = f"from {part} of {self.name}" if part else f"from {self.name}"
        how = "; ".join(filter(None, remarks + self.remarks))
        self.stream.origin = f"{origin} ({how})" if how else origin

    def warn(self, note: str) -> None:
        self.stream.notes.append(f"{self.name} {note}")

    def error(self, problem: str, place: object = None) -> InputError:
        return InputError(f"{self.name}, {place}: {problem}" if place else f"{self.name} {problem}")

    def ambiguous(self, what: str, one: str, other: str) -> InputError:
        return self.error(f"is ambiguous: {what} may be {one}, or {other}. Say which.")

    def damaged(self, kind: str, cause: object) -> InputError:
        return self.error(f"is a truncated or damaged {kind} ({cause}). Write or copy it again.")

    def refuse(self, kind: str, *fields: str) -> None:
        """Stop at a flag that means nothing for this kind of file, rather than ignore it."""
        for field in fields:
            if getattr(self.reading, field) is not None:
                flag = field.replace("_", "-")
                raise self.error(f"is {kind}, to which --{flag} does not apply. Leave it out.")


def quote(cell: object) -> str:
    """A piece of the file, short and printable enough for a message."""
    text = str(cell).strip()
    return repr(text if len(text) <= 40 else text[:37] + "...")
