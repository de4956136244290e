"""The asv suites, built from the registry when asv imports them.

Their names, units and versions are part of the stored history. A change to what one measures
needs a new version.
"""

import importlib
import json
import statistics
import sys
import time
import tracemalloc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from drawcheck import registry
from drawcheck.bench.request import Request
from drawcheck.bench.stopwatch import Stopwatch
from drawcheck.bench.subjects import Subject
from drawcheck.errors import explain, locate

_SAMPLES = 12
_DRAWS = 10_000  # in the call whose memory and iterations are counted
_VALUES = 10**6  # that the harness and SciPy each judge

_request = Request.received()
_subjects = _request.subjects()
_seconds = _request.seconds_each(len(_subjects))


def _tracks(unit: str, kind: str = "track") -> Callable[[Any], Any]:
    def mark(benchmark: Any) -> Any:
        benchmark.unit, benchmark.type = unit, kind
        return benchmark

    return mark


@contextmanager
def _subject(key: str) -> Iterator[Subject]:
    """asv stores only that a benchmark failed, so the reason is passed back here."""
    try:
        yield _subjects[key]
    except (Exception, SystemExit) as error:
        locate(error)
        if _request.errors:
            with open(_request.errors, "a") as file:
                print(json.dumps([key, explain(error)]), file=file)
        raise


def _draws(subject: Subject) -> int:
    generator = subject.generator
    limit = generator and registry.at(generator.draws, generator.with_defaults(subject.params))
    return min(int(limit or _DRAWS), _DRAWS)


class _Suite:
    param_names = ("case",)
    version = "1"
    timeout = _request.timeout + _seconds + 10  # with time to import and compile


class Generators(_Suite):
    params = (list(_subjects),)

    # asv's own timer cannot divide by a batch that is sized to the sampler.
    @_tracks("seconds", "time")
    def track_time_per_draw(self, key: str) -> dict[str, Any]:
        with _subject(key) as subject:
            watch = Stopwatch(subject.make(), np.random.default_rng(0))
            return {"samples": [_sample(watch) for _ in range(_SAMPLES)], "number": 1}

    # asv's own figure is the whole process's, nearly all of which is libraries.
    @_tracks("bytes", "peakmemory")
    def track_peakmem(self, key: str) -> int:
        with _subject(key) as subject:
            subject.make()(np.random.default_rng(0), 2)  # compiles
            tracemalloc.start()
            subject.make()(np.random.default_rng(0), _draws(subject))
            return tracemalloc.get_traced_memory()[1]


def _sample(watch: Stopwatch) -> float:
    end, laps = time.perf_counter() + _seconds / _SAMPLES, [watch.lap()]
    while time.perf_counter() < end:
        laps.append(watch.lap())
    return statistics.median(laps)


class Iterations(_Suite):
    params = ([key for key, subject in _subjects.items() if subject.counted],)

    @_tracks("iterations")
    def track_iterations_per_draw(self, key: str) -> float:
        with _subject(key) as subject:
            values, counts = subject.make()(np.random.default_rng(0), _draws(subject))
            return float(np.sum(counts) / len(values))


class Harness(_Suite):
    """All of drawcheck's checks beside SciPy's one test, on the same values."""

    params = (_request.workloads(),)
    rounds, repeat, warmup_time = 1, 5, 0.05

    def setup(self, workload: str) -> None:
        from scipy import stats

        from drawcheck.api import check

        rng = np.random.default_rng(0)
        normals, counts = rng.standard_normal(_VALUES), rng.poisson(4, _VALUES)
        shares = np.append(stats.poisson(4).pmf(np.arange(15)), stats.poisson(4).sf(14))
        workloads: dict[str, Callable[[], object]] = {
            "harness/check-norm": lambda: check(normals, "norm(0, 1)"),
            "harness/kstest": lambda: stats.kstest(normals, "norm"),
            "harness/check-poisson": lambda: check(counts, "poisson(4)"),
            "harness/chisquare": lambda: stats.chisquare(
                np.bincount(np.minimum(counts, 15)), _VALUES * shares
            ),
        }
        self._judge = workloads[workload]

    def time_million_values(self, workload: str) -> None:
        self._judge()


# asv refuses a suite that has no params.
__all__ = [suite.__name__ for suite in (Generators, Iterations, Harness) if suite.params[0]]

if "run_server" in sys.argv:
    # asv forks each benchmark from this process, so the libraries' slow start is paid once.
    from numba.core.registry import cpu_target

    cpu_target.target_context.refresh()
    if _request.workloads():
        importlib.import_module("drawcheck.api")
