"""The laws of rows' features, and their tally, against plain enumeration."""

import math
from collections import Counter
from itertools import combinations, pairwise, permutations

import numpy as np
import pytest

from drawcheck.laws import row_features
from drawcheck.laws.rows import permutation, subset
from drawcheck.tally import rows


def shares(features, length):
    counts = Counter(features)
    return [counts[k] / counts.total() for k in range(length)]


def successions(row):
    return sum(b == a + 1 for a, b in pairwise(row))


def tally_of(law, everything):
    tally = rows.empty(law)
    codes = rows.add(tally, law, 1, np.array(everything) + 1, 0)
    assert sorted(codes) == list(range(len(everything)))
    for row, code in list(zip(everything, codes, strict=True))[:: len(codes) // 7 + 1]:
        assert row_features.describe_code(law, code, 0)[1:-1] == ", ".join(map(str, row))
    return tally


@pytest.mark.parametrize("n", [1, 2, 3, 6])
def test_permutations(n):
    law, everything = permutation(n), list(permutations(range(n)))
    tally = tally_of(law, everything)
    fixed = shares((sum(i == item for i, item in enumerate(row)) for row in everything), 33)
    followed = shares(map(successions, everything), 33)
    assert row_features.fixed_points(law) == pytest.approx(fixed)
    assert tally.fixed_points / len(everything) == pytest.approx(fixed)
    assert row_features.successions(law) == pytest.approx(followed)
    assert tally.successions / len(everything) == pytest.approx(followed)
    assert (tally.positions == math.factorial(n - 1)).all()
    assert (tally.followers == math.factorial(n - 1)).all()
    odd = sum(sum(a > b for a, b in combinations(row, 2)) % 2 for row in everything)
    assert tally.parity[1] == odd


@pytest.mark.parametrize(("n", "r"), [(1, 1), (5, 5), (7, 1), (9, 4), (10, 7)])
def test_subsets(n, r):
    law, everything = subset(n, r), list(combinations(range(n), r))
    tally = tally_of(law, everything)
    followed = shares(map(successions, everything), r + 1)
    odd = shares((sum(item % 2 for item in row) for row in everything), r + 1)
    assert row_features.successions(law) == pytest.approx(followed)
    assert tally.successions / len(everything) == pytest.approx(followed)
    assert row_features.overlap(law, n // 2) == pytest.approx(odd)
    assert tally.parity / len(everything) == pytest.approx(odd)
    assert law.log_outcomes == pytest.approx(math.log(len(everything)))
