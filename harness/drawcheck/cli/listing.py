"""`drawcheck list`."""

import json
import sys
from contextlib import redirect_stdout
from typing import Annotated

from typer import Argument

from drawcheck import registry
from drawcheck.cli.options import switch
from drawcheck.result import brief, label


def show(
    names: Annotated[
        list[str] | None, Argument(help="Families, names or globs, whose params are shown too.")
    ] = None,
    as_json: Annotated[bool, switch("--json", "Print the list as JSON.")] = False,
) -> None:
    """Show what is registered, and by which package."""
    with redirect_stdout(sys.stderr):
        generators = registry.select(names or ())
    for problem in registry.problems():
        print(f"warning: {problem}", file=sys.stderr)
    if as_json:
        rows = [
            {
                "name": g.name,
                "package": g.package,
                "params": [brief(params) for params in g.params],
                **({"flaw": g.flaw} if g.flaw else {}),
            }
            for g in generators
        ]
        print(json.dumps({"generators": rows}))
        return
    widths = [max(len(getattr(g, field)) for g in generators) for field in ("name", "package")]
    for g in generators:
        about = f"known flaw: {g.flaw}" if g.flaw else ", ".join(g.accepted)
        print(f"{g.name:{widths[0]}}  {g.package:{widths[1]}}  {about}".rstrip())
        for number, params in enumerate(g.params if names and g.accepted else (), start=1):
            print(label(f"    {number}", params))
