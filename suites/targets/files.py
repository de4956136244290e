"""Reading and checking a text file, against numpy.loadtxt only reading it.

    python suites/targets/files.py [--values 1e7]

Ten times as many values must take about ten times as long, and no more memory. With 1e7, the
temporary files take 1 GB. Peak memory is measured on Linux and macOS.
"""

import argparse
import multiprocessing
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

import drawcheck

BLOCK = 100_000
ROUNDS = 3
NORMAL = "norm(0, 1)"
FORMS = {"%.18e": NORMAL, "%r": NORMAL, "%.6f": NORMAL, "%.2f": NORMAL, "%d": "poisson(4)"}


def write(path: Path, form: str, count: int) -> None:
    rng = np.random.default_rng(1)
    with path.open("w") as file:
        for start in range(0, count, BLOCK):
            size = min(BLOCK, count - start)
            values = rng.normal(size=size) if FORMS[form] == NORMAL else rng.poisson(4, size)
            file.write(f"{form}\n" * size % tuple(values.tolist()))


def check(path: Path, law: str, count: int) -> None:
    result = drawcheck.check(path, law)
    if not result.passed or result.draws != count:
        raise SystemExit(f"A correct file of {count:,} values did not pass:\n{result}")


def seconds(job: Callable[[], object]) -> float:
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def time_and_peak(path: Path, count: int) -> tuple[float, float]:
    """The best time in seconds, and the peak memory of this process in MB."""
    best = min(seconds(partial(check, path, NORMAL, count)) for _ in range(ROUNDS))
    unit = 1 if sys.platform == "darwin" else 1024
    return best, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--values", type=lambda text: int(float(text)), default=10**7)
    count = parser.parse_args().values
    # A child's peak starts from its parent's, so the children come from a small, fresh server.
    context = multiprocessing.get_context("forkserver")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "draws.txt")
        for form, law in FORMS.items():
            write(path, form, count)
            jobs = partial(check, path, law, count), partial(np.loadtxt, path)
            jobs[0]()  # imports, and loads the compiled code
            ours, theirs = np.min([[seconds(job) for job in jobs] for _ in range(ROUNDS)], axis=0)
            print(
                f"{count:,} values as {form:5}  drawcheck {ours:.2f} s, loadtxt {theirs:.2f} s: "
                f"ratio {ours / theirs:.2f} (target: at most 0.5)"
            )

        measured = []
        for size in (count, 10 * count):
            write(path, "%.6f", size)
            with ProcessPoolExecutor(1, context) as pool:
                measured.append(pool.submit(time_and_peak, path, size).result())
    (short, small), (long, large) = measured
    print(f"Ten times the values: {short:.2f} s to {long:.2f} s, ", end="")
    print(f"ratio {long / short:.1f} (target: about 10)")
    print(f"Peak memory: {small:.0f} MB to {large:.0f} MB, ratio {large / small:.2f} (target: 1)")


if __name__ == "__main__":
    main()
