"""An asv run within a session, added to the history: for `bench` and for suites."""

import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from drawcheck.bench import asv_run, git, history
from drawcheck.bench.request import Request
from drawcheck.cli.session import Session
from drawcheck.errors import DrawcheckError, InputError
from drawcheck.report import speeds
from drawcheck.result import brief
from drawcheck.run import Record


def track(session: Session, request: Request, machine: str | None = None) -> list[Record]:
    """Measure, store and print. Returns the history of what was asked for."""
    subjects, workloads = request.subjects(), request.workloads()
    if not subjects and not workloads:
        raise InputError("Only known flaws match. To measure one, give its full name.")
    about = {key: {"name": s.name, "params": brief(s.params)} for key, s in subjects.items()}
    about |= {name: {"name": name, "params": {}} for name in workloads}
    home, machine = history.HOME.resolve(), machine or history.this_machine()
    label = git.describe(home.parent)
    seconds = request.seconds_each(len(subjects))
    each = f", timing each generator for {seconds:.2g} s" * bool(subjects)
    session.say(f"\nRunning asv on {len(about)} case{'s' * (len(about) > 1)}{each}")
    try:
        history.prepare(home)
        readings = _readings(session, request, home, machine, label)
        measures = [_stored(r) | about[r.key] for r in readings if not r.error]
        if measures:
            history.add(home, machine, label, measures)
    except OSError as error:
        raise DrawcheckError(f"Cannot keep the history in {home}: {error.strerror}.") from None
    for key, reason in {r.key: r.error for r in reversed(readings) if r.error}.items():
        session.note_problem(f"The benchmark of {key} failed. {reason}")
    runs, warnings = history.read(history.HOME)
    for warning in [*warnings, *_strangers(runs, machine)]:
        print(f"warning: {warning}", file=sys.stderr)
    lines = history.series(runs, list(about))
    fresh = {(measure["benchmark"], measure["key"]) for measure in measures}
    ours = [x for x in lines if x["machine"] == machine and (x["benchmark"], x["key"]) in fresh]
    if ours:
        session.say(speeds.latest(ours))
    return list(lines)


def _readings(
    session: Session, request: Request, home: Path, machine: str, label: str | None
) -> list[asv_run.Reading]:
    try:
        return asv_run.run(request, home / "asv", machine, label or "no commit")
    except KeyboardInterrupt:
        session.note_problem("Interrupted. The history is as it was.")
        return []


def _stored(reading: asv_run.Reading) -> dict[str, Any]:
    return {name: value for name, value in asdict(reading).items() if name != "error"}


def _strangers(runs: Sequence[Record], machine: str) -> list[str]:
    others = Counter(run["machine"] for run in runs if run["machine"] != machine)
    return [
        f"The history holds {count} run{'s' * (count > 1)} from another machine ({other}), kept"
        f" apart from this one's ({machine}). If they are the same, give --machine with that name."
        for other, count in others.items()
    ]
