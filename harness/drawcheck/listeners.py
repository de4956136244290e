"""How the pytest plugin steers and hears the calls of `check`, with nothing heavy imported."""

from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from drawcheck.result import Result

seeds: list[int] = []  # the last stands in for a fresh seed
hearers: list[Callable[["Result"], None]] = []


def seed() -> int | None:
    return seeds[-1] if seeds else None


def tell(result: "Result") -> None:
    for hear in hearers:
        hear(result)
