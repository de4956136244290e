"""`neighbours`: which item follows which, and how often items stay beside their old neighbour."""

from drawcheck.arrays import Ints
from drawcheck.checks import histogram, tails, words
from drawcheck.checks.finding import Finding, strongest
from drawcheck.laws import row_features
from drawcheck.tally.plan import Plan, Tally

_CAUSE = "Items move together. A common cause: too few swaps, a cut or rotation, or a fixed stride."


def check(plan: Plan, tally: Tally) -> Finding | None:
    if not plan.rows or not tally.rows:
        return None
    probs = row_features.successions(plan.rows)
    successions = histogram.test(tally.rows.successions, probs, "items beside the next", _CAUSE)
    return strongest([successions, _followers(tally.rows.followers, plan.base)])


def _followers(table: Ints, base: int) -> Finding | None:
    n = len(table)
    if n < 2 or not table.any():
        return None
    rows = int(table[0].sum())
    at, log_p = tails.worst_count(table, rows, 1 / n)
    item, follower = (index + base for index in divmod(at, n))
    where = f"with item {item} " + ("last" if item == follower else f"just before item {follower}")
    seen = int(table.flat[at])
    return Finding(seen, log_p, words.seen_against(seen, where, rows / n, "row"), _CAUSE)
