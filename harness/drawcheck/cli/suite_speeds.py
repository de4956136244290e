"""A suite's [[compare]] and [bench] tables."""

from dataclasses import replace

from drawcheck.bench import sweep
from drawcheck.bench.races import Race, plan
from drawcheck.bench.request import Request
from drawcheck.cli.session import Session
from drawcheck.cli.tracking import track
from drawcheck.errors import DrawcheckError
from drawcheck.registry import Params
from drawcheck.run import Record
from drawcheck.sources.sampler import Sampler
from drawcheck.suite import keys, paths
from drawcheck.suite.cases import options_of
from drawcheck.suite.loading import Entry, Suite

_SECONDS = 0.2  # of timing, for each generator in [bench]


def races_of(session: Session, suite: Suite, flags: Record) -> tuple[list[Race], list[sweep.Sweep]]:
    """An entry that cannot be raced is a problem of the run, and the others go on."""
    races: list[Race] = []
    sweeps: list[sweep.Sweep] = []
    for entry in suite.comparisons:
        try:
            own = _races(entry, suite, flags)
            if "sweep" in entry.values:
                sweeps += [sweep.read(entry.values["sweep"], race) for race in own]
            races += own
        except DrawcheckError as error:
            session.note_problem(f"{entry.place}: {error}")
    return races, sweeps


def _races(entry: Entry, suite: Suite, flags: Record) -> list[Race]:
    def find(text: str, params: Params) -> Sampler:
        return paths.function(text, suite.folder, params)

    options = options_of(replace(entry, kind="generator"), suite.defaults, flags)
    usual = options.pop("param_set", None) == 1 or "sweep" in entry.values
    claims = {key: options.pop(key) for key in keys.CLAIMS if key in options}
    return [
        race
        for params in entry.param_sets()
        for race in plan(entry.source, params, claims, options, usual=usual, find=find)
    ]


def history_of(session: Session, suite: Suite) -> list[Record]:
    """Each generator is measured at its usual params."""
    entry = suite.bench
    if entry is None or session.interrupted:
        return []
    seconds, folder = entry.values.get("seconds", _SECONDS), suite.folder.resolve()
    try:
        return track(
            session, Request(entry.source, {}, True, seconds, session.timeout, str(folder))
        )
    except DrawcheckError as error:
        session.note_problem(f"{entry.place}: {error}")
        return []
