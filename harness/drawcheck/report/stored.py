"""Reading stored runs, and merging them."""

import json
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from drawcheck.errors import InputError
from drawcheck.report import schema
from drawcheck.report.folder import RESULT
from drawcheck.report.shapes import Misfit, conform
from drawcheck.result import FORMAT
from drawcheck.run import Record

_REMEDY = "Give a result.json as drawcheck wrote it, or make it again."


def read(path: Path) -> Record:
    """The run in a `result.json` or its folder. A lone result or period is a run of one."""
    path = path / RESULT if path.is_dir() else path
    stored = _parse(path)
    is_period = isinstance(stored, dict) and "at_least" in stored  # from `period --json`
    if not is_period:
        _check_format(stored, path)
    try:
        if is_period:
            conform(stored, schema.PERIOD)
            return {
                "format": FORMAT,
                "seed": None,
                "alpha": None,
                "results": [],
                "periods": [stored],
            }
        if "results" in stored or "verdict" not in stored:
            conform(stored, schema.RUN)
            return stored
        conform(stored, schema.RESULT)
    except Misfit as misfit:
        raise InputError(f"{path} is damaged: {misfit}. {_REMEDY}") from None
    own = {key: stored.get(key) for key in ("seed", "alpha")}
    return {"format": stored.pop("format"), **own, "results": [stored]}


def merge(runs: Sequence[Record]) -> Record:
    """One run of them all, whose `runs` say how each was made. One given twice counts once."""
    runs = [run for number, run in enumerate(runs) if run not in runs[:number]]
    if len(runs) == 1:
        return {"environment": {}, **runs[0]}
    facts, lists = ([key.removesuffix("?") for key in s] for s in (schema.ORIGIN, schema.LISTS))
    joined = {key: [item for run in runs for item in run.get(key) or ()] for key in lists}
    joined["history"] = _one_line_each(joined["history"])
    judged = [run for run in runs if run["results"]]
    alphas = [run.get("alpha") or 0 for run in judged]
    return {
        "format": FORMAT,
        "seed": _shared(judged, "seed"),
        "alpha": min(sum(alphas), 1) if alphas and all(alphas) else None,  # false alarms add up
        "environment": _shared(runs, "environment") or {},
        "runs": [
            {key: origin[key] for key in facts if key in origin}
            for run in runs
            for origin in run.get("runs") or [run]
        ],
        **{key: items for key, items in joined.items() if items or key == "results"},
    }


def _one_line_each(history: Sequence[Record]) -> list[Record]:
    """Each run of `bench` stores the history up to then, so the lines of two runs overlap."""
    lines: dict[str, Record] = {}
    for series in history:
        key = repr([series.get(k) for k in ("benchmark", "key", "name", "params", "machine")])
        known = lines.get(key, {}).get("points", [])
        points = known + [point for point in series["points"] if point not in known]
        lines[key] = {**series, "points": sorted(points, key=lambda p: p.get("date") or "")}
    return list(lines.values())


def _shared(runs: Sequence[Record], key: str) -> Any:
    values = [run.get(key) for run in runs]
    return values[0] if values and values.count(values[0]) == len(values) else None


def _parse(path: Path) -> Any:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. {_REMEDY}") from None
    if not data.strip():
        raise InputError(f"{path} is empty. {_REMEDY}")
    try:
        # Given bytes, this knows UTF-8, -16 and -32, with or without a byte-order mark.
        return json.loads(data, parse_float=_finite, parse_constant=_finite)
    except json.JSONDecodeError as error:
        cause = f"{error.msg.removesuffix(' at')} at line {error.lineno}, column {error.colno}"
    except UnicodeDecodeError:
        cause = "it is not text in UTF-8 or UTF-16"
    except RecursionError:
        cause = "it is nested too deeply"
    except ValueError as error:
        cause = str(error)[:100]
    raise InputError(f"{path} is damaged, or is not JSON: {cause}. {_REMEDY}")


def _finite(text: str) -> float:
    if not math.isfinite(value := float(text)):
        raise ValueError(f"it holds {text}, which is not a finite number")
    return value


def _check_format(stored: Any, path: Path) -> None:
    number = stored.get("format") if isinstance(stored, dict) else None
    if type(number) is not int or number < 1:
        raise InputError(
            f'{path} is not a result of drawcheck: it has no "format" number. {_REMEDY}'
        )
    if number > FORMAT:
        raise InputError(
            f"{path} is in format {number}, which is newer than this drawcheck's format {FORMAT}."
            " Upgrade drawcheck to read it."
        )
