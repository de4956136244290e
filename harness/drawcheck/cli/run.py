"""`drawcheck run`."""

import sys
from dataclasses import replace
from typing import Annotated

from typer import Argument

from drawcheck.cli.options import DEFAULT_OUT, Checking, Claims, Outputs, Running
from drawcheck.cli.session import Session
from drawcheck.run import cores


def run(
    claims: Claims,
    checking: Checking,
    running: Running,
    outputs: Outputs,
    names: Annotated[
        list[str] | None, Argument(help="Families, names or globs. By default, all.")
    ] = None,
) -> None:
    """Validate registered generators, and write the report."""
    outputs = replace(outputs, out=outputs.out or DEFAULT_OUT)
    with Session(running, outputs, workers=cores()) as session:
        session.start()
        from drawcheck import registry
        from drawcheck.engine.case import cases_of

        options = {"probe": True} | claims.options() | checking.options()
        cases = cases_of(registry.select(names or ()), checking.params, **options)
        report_plugins(session, fatal=not names)
        session.validate(cases)
        session.finish()


def report_plugins(session: Session, fatal: bool) -> None:
    """A plugin that did not load leaves a run of everything incomplete; otherwise it is a warning."""
    from drawcheck import registry

    for problem in registry.problems():
        if fatal:
            session.note_problem(problem)
        else:
            print(f"warning: {problem}", file=sys.stderr)
