"""How often the speed gate is wrong on a busy machine, beside asv's rule on the same laps."""

import argparse
import multiprocessing
import os
import subprocess
import tempfile
import time
from collections import Counter
from pathlib import Path

import numpy as np
from asv._stats import is_different

from drawcheck.bench.gate import Change, Gate
from drawcheck.bench.revisions import sides
from drawcheck.run import cores

# The slow one does a quarter of its work twice. Its draws are the same in law.
SAMPLER = """
import numpy as np

def normal(rng, size):
    draws = np.empty(size)
    quarters = [draws[i * size // 4 : (i + 1) * size // 4] for i in range(4)]
    for quarter in quarters + quarters[:{extra}]:
        rng.standard_normal(out=quarter)
    return draws
"""


def keep_busy() -> None:
    """Arithmetic and memory traffic in bursts, as another job on a shared runner makes."""
    rng, parent = np.random.default_rng(), os.getppid()
    while os.getppid() == parent:
        np.sort(rng.random(2 ** rng.integers(10, 23)))


def asv_calls_slower(laps: np.ndarray) -> bool:
    """The rule of `asv compare`: a median ratio over 1.1, and Mann–Whitney's p under 0.002.

    These are the gate's own laps, so it gains from their alternation, which asv does not do.
    """
    before, after = laps.reshape(-1, 2).T
    differ = is_different(list(before), list(after), None, None)
    return bool(differ and np.median(after) > 1.1 * np.median(before))


def trial(folder: Path, extra: int) -> Change:
    (folder / "rng.py").write_text(SAMPLER.format(extra=extra))
    with sides(folder, "HEAD") as (old, new):
        gate = Gate(old, new, ["rng.py:normal"], {}, threshold=0.1, timeout=60)
        gate.run()
    (change,) = gate.changes.values()
    return change


def report(folder: Path, title: str, extra: int, trials: int, target: str) -> None:
    start = time.monotonic()
    changes = [trial(folder, extra) for _ in range(trials)]
    verdicts = Counter(change.verdict for change in changes)
    ratios = [change.ratio.ratio for change in changes if change.ratio]
    laps = [np.array(change.laps) for change in changes]
    by_default = sum(asv_calls_slower(each[:2, :5]) for each in laps)
    print(
        f"{title}: called slower in {verdicts['fail']} of {trials} (target: {target})\n"
        f"  asv's rule: {by_default} on its default of 5 samples from each of 2 processes,"
        f" {sum(map(asv_calls_slower, laps))} on all the laps\n"
        f"  {dict(verdicts)}; ratios {min(ratios):.3f} to {max(ratios):.3f};"
        f" {np.mean([len(change.laps) for change in changes]):.1f} pairs of processes and"
        f" {(time.monotonic() - start) / trials:.1f} s a trial",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=20)
    trials = parser.parse_args().trials
    for _ in range(max(cores() - 1, 1)):
        multiprocessing.Process(target=keep_busy, daemon=True).start()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "rng.py").write_text(SAMPLER.format(extra=0))
        who = ["-c", "user.name=trial", "-c", "user.email=trial@example.invalid"]
        for command in (["init", "-q"], ["add", "."], [*who, "commit", "-qm", "Add a sampler"]):
            subprocess.run(["git", *command], cwd=folder, check=True)
        report(folder, "identical code", 0, trials, "0 of 20")
        report(folder, "25% slower", 1, trials, "at least 19 of 20")


if __name__ == "__main__":
    main()
