"""What `drawcheck bench` asks of the asv suites. It reaches them through the environment."""

import os
import pickle
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from drawcheck.bench import subjects
from drawcheck.bench.subjects import Subject

HARNESS = "harness"
WORKLOADS = ("harness/check-norm", "harness/kstest", "harness/check-poisson", "harness/chisquare")
_VARIABLE = "DRAWCHECK_BENCH"
_TOTAL_SECONDS, _LEAST_SECONDS, _MOST_SECONDS = 15, 0.2, 3


@dataclass(frozen=True)
class Request:
    """By default, as under plain asv, everything."""

    names: list[str] = field(default_factory=list)
    params: dict[str, Any] = field(default_factory=dict)
    usual: bool = False
    seconds: float | None = None  # of timing, for each generator
    timeout: float = 60
    folder: str = "."
    errors: str | None = None  # a file to which a benchmark that raises adds why

    @classmethod
    def received(cls) -> "Request":
        sent = os.environ.get(_VARIABLE)
        return pickle.loads(Path(sent).read_bytes()) if sent else cls()

    def send(self, path: Path) -> dict[str, str]:
        """The variables under which `received` gives this request."""
        path.write_bytes(pickle.dumps(self))
        return {_VARIABLE: str(path)}

    def subjects(self) -> dict[str, Subject]:
        names = [name for name in self.names if name != HARNESS and name not in WORKLOADS]
        if self.names and not names:
            return {}
        return subjects.select(names, self.params, Path(self.folder), usual=self.usual)

    def workloads(self) -> list[str]:
        return [name for name in WORKLOADS if not self.names or {name, HARNESS} & {*self.names}]

    def seconds_each(self, count: int) -> float:
        return self.seconds or min(
            max(_TOTAL_SECONDS / (count or 1), _LEAST_SECONDS), _MOST_SECONDS
        )
