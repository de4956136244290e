"""Running asv in a project of our own, so that any folder will do and none is changed."""

import json
import os
import re
import signal
import subprocess
import sys
import tempfile
from ast import literal_eval
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from drawcheck.bench.git import git
from drawcheck.bench.request import Request
from drawcheck.errors import DrawcheckError

_CONFIG = {
    "version": 1,
    "project": "drawcheck",
    "repo": "runs.git",
    "branches": ["runs"],
    "environment_type": "existing",
    "benchmark_dir": "benchmarks",
    "results_dir": "results",
    "html_dir": "html",
    # Forking spares each benchmark the imports, but only on Linux is it safe after them.
    "launch_method": "forkserver" if sys.platform == "linux" else "spawn",
}
_SUITE = "from drawcheck.bench.suites import *\n"


@dataclass(frozen=True)
class Reading:
    """What asv found for one benchmark of one case. Without a value, `error` says why."""

    benchmark: str
    key: str
    unit: str
    value: float | None
    low: float | None
    high: float | None
    error: str


def run(request: Request, project: Path, machine: str, label: str) -> list[Reading]:
    (project / "benchmarks").mkdir(parents=True, exist_ok=True)
    (project / "benchmarks" / "__init__.py").write_text(_SUITE)
    (project / "asv.conf.json").write_text(json.dumps(_CONFIG, indent=2))
    # In a git hook, these variables would point our commands at the user's repository.
    env = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
    machine = re.sub(r"[^A-Za-z0-9]+", "-", machine).strip("-")[:100] or "machine"
    with tempfile.TemporaryDirectory(prefix="drawcheck-") as scratch:
        commit = _commit(project / "runs.git", f"{label}\n\n{Path(scratch).name}", env)
        errors = Path(scratch, "errors")
        errors.touch()
        env |= replace(request, errors=str(errors)).send(Path(scratch, "request"))
        # asv drops PYTHONPATH, and runs benchmarks from another folder.
        path = [os.path.abspath(p) for p in env.pop("PYTHONPATH", "").split(os.pathsep) if p]
        env |= (
            dict.fromkeys(("PYTHONPATH", "ASV_PYTHONPATH"), os.pathsep.join(path)) if path else {}
        )
        flags = ["--python=same", "--record-samples", "--no-pull", "--show-stderr"]
        _asv(project, env, "run", *flags, "--machine", machine, "--set-commit-hash", commit)
        reasons = dict(map(json.loads, errors.read_text().splitlines()))
    log = project / "asv.log"
    stored = next((project / "results" / machine).glob(f"{commit[:8]}-*.json"), None)
    if stored is None:
        last = " ".join(log.read_text(errors="replace").strip().splitlines()[-3:])
        raise DrawcheckError(f"asv measured nothing: {last} Its whole output is in {log}.")
    silent = f"It crashed, or took longer than --timeout. asv's output is in {log}."
    suites = json.loads((project / "results" / "benchmarks.json").read_text())
    return list(_readings(json.loads(stored.read_text()), suites, reasons, silent))


def _commit(repository: Path, message: str, env: Mapping[str, str]) -> str:
    """asv files results by commit, so each run gets an empty one in a repository of ours."""
    repository.mkdir(exist_ok=True)
    env = {**env, "GIT_DIR": ".", "GIT_CONFIG_GLOBAL": os.devnull, "GIT_CONFIG_NOSYSTEM": "1"}
    who = ["-c", "user.name=drawcheck", "-c", "user.email=drawcheck@example.invalid"]
    git(repository, "init", "--bare", "--quiet", "--template=", "--initial-branch=runs", env=env)
    last = git(repository, "for-each-ref", "--format=%(objectname)", "refs/heads/runs", env=env)
    empty, parent = git(repository, "mktree", env=env), ["-p", last] * bool(last)
    commit = git(repository, *who, "commit-tree", empty, *parent, "-m", message, env=env)
    git(repository, "update-ref", "refs/heads/runs", commit, env=env)
    return commit


def _asv(project: Path, env: Mapping[str, str], *arguments: str) -> None:
    command = [sys.executable, "-P", "-m", "drawcheck.bench.asv_main", *arguments]
    with (
        open(project / "asv.log", "wb") as log,
        subprocess.Popen(
            command, cwd=project, env=env, stdin=subprocess.DEVNULL, stdout=log, stderr=log,
            start_new_session=True,
        ) as process,
    ):  # fmt: skip
        try:
            process.wait()
        except KeyboardInterrupt:
            process.send_signal(signal.SIGINT)  # asv then ends its own children
            with suppress(subprocess.TimeoutExpired):
                process.wait(10)
            process.kill()
            raise


def _readings(
    stored: Mapping[str, Any], suites: Mapping[str, Any], reasons: Mapping[str, str], silent: str
) -> Iterator[Reading]:
    for name, cells in stored["results"].items():
        row = dict(zip(stored["result_columns"], cells, strict=False))  # a row may end early
        keys = map(literal_eval, row["params"][0])
        benchmark = re.sub(r".*\.(track_)?", "", name)
        for index, key in enumerate(keys):
            value, low, high = (
                _finite(row[column][index]) if row.get(column) else None
                for column in ("result", "stats_ci_99_a", "stats_ci_99_b")
            )
            error = "" if value is not None else reasons.get(key, silent)
            yield Reading(benchmark, key, suites[name]["unit"], value, low, high, error)


def _finite(value: float | None) -> float | None:
    return value if value is not None and abs(value) < float("inf") else None
