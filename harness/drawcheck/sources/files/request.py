"""What every format's reader is told, and where it says what it read."""

from dataclasses import dataclass
from pathlib import Path

from drawcheck.errors import InputError
from drawcheck.sources.reading import Reading
from drawcheck.sources.stream import Stream


@dataclass(frozen=True)
class Request:
    name: str  # of the file, for messages
    reading: Reading
    integers: bool
    width: int | None
    stream: Stream
    path: Path | None = None  # where the very same bytes can be opened again

    def describe(self, part: str = "", remarks: tuple[str, ...] = ()) -> None:
        """Set the stream's origin: the part of the file that is read, and how."""
        origin = f"from {part} of {self.name}" if part else f"from {self.name}"
        self.stream.origin = f"{origin} ({'; '.join(remarks)})" if remarks else origin

    def error(self, problem: str, place: str = "") -> InputError:
        return InputError(f"{self.name}, {place}: {problem}" if place else f"{self.name} {problem}")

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
