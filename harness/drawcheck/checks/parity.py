"""`parity`: even against odd permutations; in a subset, the number of odd items."""

from drawcheck.checks import histogram, tails, words
from drawcheck.checks.finding import Finding
from drawcheck.laws import row_features
from drawcheck.tally.plan import Plan, Tally


def check(plan: Plan, tally: Tally) -> Finding | None:
    law = plan.rows
    if not law or not tally.rows or law.items < 2:
        return None
    if not law.ordered:
        probs = row_features.overlap(law, law.items // 2)
        feature = f"{'even' if plan.base else 'odd'} items"
        cause = "A common cause: picks that rest on a generator's weak low bits."
        return histogram.test(tally.rows.parity, probs, feature, cause)
    even, odd = tally.rows.parity.tolist()
    return Finding(
        odd,
        tails.binomial(odd, even + odd, 0.5),
        words.seen_against(odd, "in an odd order", (even + odd) / 2, "row"),
        "A common cause: a fixed number of swaps, each of two different positions.",
    )
