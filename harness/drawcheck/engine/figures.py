"""The numbers behind a case's plots."""

from collections.abc import Mapping, Sequence
from typing import Any

from drawcheck.checks.finding import Finding
from drawcheck.tally.plan import Plan, Tally


def figures(
    plan: Plan,
    tally: Tally,
    failed: Mapping[str, Finding],
    leading: Sequence[str],
    threshold: float,
) -> dict[str, Any]:
    return {"leading": list(leading)}
