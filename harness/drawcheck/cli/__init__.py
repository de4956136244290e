"""The command line. A command imports its heavy modules when it runs, so `--help` is quick."""

import sys

import typer

from drawcheck.cli import period
from drawcheck.errors import DrawcheckError

app = typer.Typer(
    help="Tell whether a random variate generator is right, and how fast it is.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)


@app.callback()
def _root() -> None:
    pass


app.command()(period.period)


def main() -> None:
    try:
        app(prog_name="drawcheck")
    except DrawcheckError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
