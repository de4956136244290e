"""The asv suites. They live in the package, so that `drawcheck bench` has them in any folder."""

from drawcheck.bench.suites import *  # noqa: F403
