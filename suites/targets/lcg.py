"""Exact periods and the compiled walk, each against a plain Python loop."""

import sys
import time
from collections.abc import Callable
from functools import partial

from drawcheck import lcg_period
from drawcheck.lcg.presets import PRESETS
from drawcheck.lcg.recurrence import Lcg

LOOP_STEPS = 10**6


def python_loop(lcg: Lcg) -> None:
    a, c, m, x = lcg.a, lcg.c, lcg.m, lcg.start
    for _ in range(LOOP_STEPS):
        x = (a * x + c) % m


def cpu_seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(3):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def main() -> int:
    met = []
    for name, lcg in PRESETS.items():
        ratio = cpu_seconds(partial(lcg_period, name)) / cpu_seconds(partial(python_loop, lcg))
        print(f"{name:8} exact period / 10^6 Python steps: {ratio:.3f} (target: below 1)")
        met.append(ratio < 1)

    lcg_period("zx81", walk=True)  # compiles the walk
    loop_rate = LOOP_STEPS / cpu_seconds(partial(python_loop, PRESETS["minstd"]))
    start = time.process_time()
    walked = lcg_period("minstd", walk=True)
    ratio = walked.at_least / (time.process_time() - start) / loop_rate
    exact = lcg_period("minstd").period
    print(f"minstd   speed of the walk / the Python loop: {ratio:.1f} (target: at least 20)")
    print(f"minstd   period by walking: {walked.period} (target: {exact}, the exact period)")
    return 0 if all(met) and ratio >= 20 and walked.period == exact else 1


if __name__ == "__main__":
    sys.exit(main())
