"""Time `drawcheck --help` beside `import scipy.stats`, each in a new process."""

import statistics
import subprocess
import sys
import time


def seconds(*arguments: str) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
    return time.perf_counter() - start


def main() -> None:
    share = statistics.median(
        seconds("-m", "drawcheck", "--help") / seconds("-c", "import scipy.stats")
        for _ in range(11)
    )
    print(f"--help takes {share:.2f} of the time of importing scipy.stats (target: at most 0.5)")


if __name__ == "__main__":
    main()
