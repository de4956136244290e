"""`drawcheck compare`."""

from typing import Annotated

from typer import Argument

from drawcheck.cli.options import Checking, Claims, Outputs, Running, text
from drawcheck.cli.run import report_plugins
from drawcheck.cli.session import Session
from drawcheck.errors import InputError
from drawcheck.run import cores


def compare(
    claims: Claims,
    checking: Checking,
    running: Running,
    outputs: Outputs,
    names: Annotated[
        list[str], Argument(help="Families, names, globs, module:function or file.py:function.")
    ],
    sweep: Annotated[
        str | None, text("NAME[=VALUES]", "Time over a param: mu, mu=1..1000 or mu=1,10,100.")
    ] = None,
) -> None:
    """Validate variants, time them side by side, and say which to use."""
    if running.scheduler:
        raise InputError("Variants are timed side by side on this machine. Leave out --scheduler.")
    with Session(running, outputs, workers=cores()) as session:
        session.start()
        from drawcheck.bench.races import plan
        from drawcheck.bench.sweep import read
        from drawcheck.cli import racing

        options = checking.options()
        races = plan(names, checking.params, claims.options(), options, usual=sweep is not None)
        sweeps = [read(sweep, race) for race in races if sweep is not None]
        report_plugins(session, fatal=False)
        cases = racing.entrants(races)
        session.validate(cases, racing.excuse)
        session.finish([], **racing.hold(session, races, sweeps, cases))
