"""`drawcheck bench`."""

import math
import re
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, NoReturn

from typer import Argument

from drawcheck.arguments import between
from drawcheck.cli.options import Outputs, Param, Running, parse_params, text
from drawcheck.cli.run import report_plugins
from drawcheck.cli.session import Session
from drawcheck.errors import InputError
from drawcheck.result import label


def bench(
    outputs: Outputs,
    names: Annotated[
        list[str] | None,
        Argument(help="Families, names, globs, file.py:function or harness. By default, all."),
    ] = None,
    param: Param = None,
    against: Annotated[
        str | None, text("REV", "Fail if the files as they are now are slower than this revision.")
    ] = None,
    threshold: Annotated[
        str | None, text("PERCENT", "The slowdown that --against allows. Default 10%.")
    ] = None,
    build: Annotated[
        str | None, text("PROGRAM", "Run this in each revision's copy, to compile it.")
    ] = None,
    seconds: Annotated[float | None, text("S", "How long to time each generator.")] = None,
    machine: Annotated[str | None, text("NAME", "This machine's name in the history.")] = None,
    timeout: Annotated[
        float | None, text("SECONDS", "How long one call may take before it is a hang. Default 60.")
    ] = None,
) -> None:
    """Run the asv suites and keep their history, or gate on a slowdown."""
    params, running = parse_params(param), Running(timeout=timeout)
    if against is not None:
        if seconds is not None or machine is not None:
            raise InputError("--against keeps no history. Leave out --seconds and --machine.")
        with Session(running, outputs) as session:
            _gate(session, names or [], params, against, _fraction(threshold or "10%"), build)
    if threshold is not None or build is not None:
        raise InputError("--threshold and --build are for the gate. Add --against REV.")
    from drawcheck.bench.history import HOME
    from drawcheck.bench.request import Request
    from drawcheck.cli.tracking import track

    seconds = None if seconds is None else between("--seconds", seconds, math.inf)
    with Session(running, replace(outputs, out=outputs.out or HOME / "report")) as session:
        request = Request(names or [], params, False, seconds, session.timeout, str(Path.cwd()))
        history = track(session, request, machine)
        report_plugins(session, fatal=not names)
        session.finish([] if session.problems else ["pass"], history=history)


def _fraction(threshold: str) -> float:
    """From 10%, 10 or 0.1. asv's 1.1 could be either of two things, so it is refused."""
    form = re.fullmatch(r"\s*(\d+\.?\d*|\.\d+)\s*(%?)\s*", threshold)
    number = float(form[1]) if form else 0
    if not form or not number or (1 <= number < 2 and not form[2]):
        raise InputError(f"Write --threshold as a percentage, such as 10%, got {threshold!r}.")
    return number / 100 if form[2] or number >= 1 else number


def _gate(
    session: Session,
    names: list[str],
    params: dict[str, Any],
    revision: str,
    threshold: float,
    build: str | None,
) -> NoReturn:
    from drawcheck.bench.gate import Gate
    from drawcheck.bench.revisions import sides

    with sides(Path.cwd(), revision, build) as (old, new):
        session.say(f"Timing {new.label} against {old.label}")
        gate = Gate(old, new, names, params, threshold, session.timeout)
        try:
            gate.run()
        except KeyboardInterrupt:
            gate.problems.append("Interrupted.")
    changes = gate.records()
    for change in changes:
        name = label(change["name"], change["params"])
        session.say(f"{change['verdict'].upper():4}  {name}\n      {change['message']}")
    for note in gate.notes:
        session.say(f"note: {note}")
    for problem in gate.problems:
        session.note_problem(problem)
    session.finish([change["verdict"] for change in changes], changes=changes)
