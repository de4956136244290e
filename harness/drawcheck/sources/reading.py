"""How to read a file or a program's output, where it cannot be told from the contents."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Reading:
    """Each field is the flag, suite key and `check` keyword of the same name."""

    column: str | int | None = None
    counts_column: str | int | None = None
    dtype: str | None = None
