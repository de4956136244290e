"""Measure long runs through the command line: two workers against one, memory, and a far fault."""

import json
import statistics
import subprocess
import sys
import time
from contextlib import suppress

import numpy as np
import psutil

from drawcheck.arrays import Floats


def sound(rng: np.random.Generator, size: int) -> Floats:
    return rng.standard_normal(size)


def no_far_tails(rng: np.random.Generator, size: int) -> Floats:
    """A normal that draws again beyond 5.5 sigma, which happens once in 26 million."""
    x = rng.standard_normal(size)
    if x.max() > 5.5 or x.min() < -5.5:
        far = np.abs(x) > 5.5
        x[far] = no_far_tails(rng, far.sum())
    return x


def run(sampler: str, draws: str, workers: int) -> tuple[dict, float, int]:
    """The result, the wall time with start-up, and the peak memory of the largest process."""
    flags = ["--law", "norm", "--draws", draws, "--workers", str(workers), "--json"]
    command = [sys.executable, "-m", "drawcheck", "check", f"{__file__}:{sampler}", *flags]
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    while True:
        with suppress(psutil.Error, OSError):
            peak = max(peak, *(_peak(p.pid) for p in [process, *process.children()]))
        with suppress(subprocess.TimeoutExpired):
            output, _ = process.communicate(timeout=0.2)
            return json.loads(output)["results"][0], time.perf_counter() - start, peak


def _peak(pid: int) -> int:
    with open(f"/proc/{pid}/status") as lines:
        return 1024 * sum(int(line.split()[1]) for line in lines if line.startswith("VmHWM"))


def main() -> None:
    run("sound", "1e6", 1)  # compiles
    *_, small = run("sound", "1e8", 2)
    result, two, large = run("sound", "1e10", 2)
    print(f"1e10 draws on two workers: {result['verdict']}, in {two:.0f} s")
    print(
        f"peak memory of a process: {large / 1e6:.0f} MB, {large / small:.2f} times that at 1e8"
        " (targets: under 500 MB, and at most 1.1)"
    )
    result, seconds, _ = run("no_far_tails", "1e10", 2)
    print(f"wrong beyond 5.5 sigma: {result['verdict']} after {result['draws']:,} draws,", end=" ")
    print(f"in {seconds:.0f} s: {result['explanation'][0]}")
    gain = statistics.median(run("sound", "2e9", 1)[1] / run("sound", "2e9", 2)[1] for _ in "123")
    print(f"2e9 draws: two workers are {gain:.2f} times as fast as one (target: at least 1.7)")


if __name__ == "__main__":
    main()
