"""A suite's LCG period gates."""

from pathlib import Path
from typing import Any

from drawcheck.lcg import lcg_period
from drawcheck.sources import target
from drawcheck.suite.loading import Entry

_OPTIONS = ("a", "c", "m", "seed", "steps", "walk", "timeout")


def analyse(entry: Entry, folder: Path) -> dict[str, Any]:
    """The entry as the run stores it. It has a "verdict" if it has a minimum."""
    source = None
    if entry.kind == "preset":
        source = entry.source
    elif entry.kind == "file":
        source = folder / entry.source
    elif entry.kind == "function":
        source = target.load(entry.source, folder.resolve())
    answer = lcg_period(
        source, **{key: entry.values[key] for key in entry.values.keys() & _OPTIONS}
    )
    minimum = entry.values.get("min_period")
    return answer.to_dict() | {"name": entry.name} | (answer.gate(minimum) if minimum else {})
