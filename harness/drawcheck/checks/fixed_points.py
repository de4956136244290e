"""`fixed-points`: how many items a permutation leaves in place."""

from drawcheck.checks import histogram
from drawcheck.checks.finding import Finding
from drawcheck.laws import row_features
from drawcheck.tally.plan import Plan, Tally


def check(plan: Plan, tally: Tally) -> Finding | None:
    if not plan.rows or not plan.rows.ordered or not tally.rows:
        return None
    return histogram.test(
        tally.rows.fixed_points,
        row_features.fixed_points(plan.rows),
        "items left in place",
        "A common cause: a swap that never lets an item stay, or a loop that stops early.",
    )
