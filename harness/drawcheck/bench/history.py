"""The history of benchmarks: one file a run, written whole and never changed.

A file is {format, date, label, machine, environment, measures}, and a measure is {benchmark, key,
name, params, unit, value, low, high}. Every later release must open format 1.
"""

import json
import secrets
from collections.abc import Sequence
from datetime import UTC, datetime
from numbers import Real
from pathlib import Path
from typing import Any

from drawcheck.run import Record, dumps, environment

HOME = Path(".drawcheck")
FORMAT = 1

_RUN = {"date": str, "label": str, "machine": str, "measures": list}
_MEASURE = {"benchmark": str, "key": str, "name": str, "params": dict, "unit": str, "value": Real}


def this_machine() -> str:
    """By its hardware: a CI runner has a new host name each time."""
    about = environment()
    return f"{about['processor'] or 'unknown'}, {about['cores']} cores, {about['system']}"


def prepare(home: Path) -> None:
    """Make the folder, and keep it out of `git status`."""
    home.mkdir(exist_ok=True)
    if not (home / ".gitignore").exists():
        (home / ".gitignore").write_text("*\n")


def add(home: Path, machine: str, label: str | None, measures: Sequence[Record]) -> None:
    now = datetime.now(UTC)
    run = {
        "format": FORMAT,
        "date": now.isoformat(timespec="seconds"),
        "label": label or f"{now:%Y-%m-%d %H:%M}",
        "machine": machine,
        "environment": environment(),
        "measures": measures,
    }
    path = home / "history" / f"{now:%Y%m%dT%H%M%S.%f}-{secrets.token_hex(2)}.json"
    path.parent.mkdir(exist_ok=True)
    path.with_suffix(".part").write_text(dumps(run))
    path.with_suffix(".part").replace(path)


def read(home: Path) -> tuple[list[Record], list[str]]:
    """The runs from the oldest, and a sentence on each file that was passed over."""
    runs, passed_over = [], []
    for path in sorted((home / "history").glob("*.json")):
        try:
            run = json.loads(path.read_bytes())
            if run["format"] > FORMAT:
                passed_over.append(f"{path} is from a newer drawcheck. Upgrade to see it.")
                continue
            sound = _fits(run, _RUN) and all(_fits(each, _MEASURE) for each in run["measures"])
        except (OSError, ValueError, LookupError, TypeError):
            sound = False
        if sound:
            runs.append(run)
        else:
            passed_over.append(f"{path} is damaged, so it is left out. Mend or delete it.")
    return sorted(runs, key=lambda run: run["date"]), passed_over


def _fits(record: Any, kinds: Record) -> bool:
    return all(isinstance(record[name], kind) for name, kind in kinds.items())


def series(runs: Sequence[Record], keys: Sequence[str]) -> list[dict[str, Any]]:
    """The `history` of a result.json for these cases. No line joins two machines."""
    lines: dict[tuple[str, str, str], dict[str, Any]] = {}
    for run in runs:
        for measure in (measure for measure in run["measures"] if measure["key"] in keys):
            about = {name: measure[name] for name in ("benchmark", "key", "name", "params", "unit")}
            line = lines.setdefault(
                (measure["benchmark"], measure["key"], run["machine"]),
                about | {"machine": run["machine"], "points": []},
            )
            numbers = {name: measure.get(name) for name in ("value", "low", "high")}
            line["points"].append({"label": run["label"], "date": run["date"], **numbers})
    return sorted(lines.values(), key=lambda line: keys.index(line["key"]))
