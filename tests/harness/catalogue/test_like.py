"""A reference in place of a law."""

import math
import random
import shlex
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import warm
from drawcheck import check, like
from drawcheck.views.reference import twosample


def normal(rng, size, sd=1):
    return rng.normal(0, sd, size)


def changed(change, sampler=normal):
    return lambda rng, size: change(sampler(rng, size))


def poisson(mean):
    return lambda rng, size: rng.poisson(mean, size)


def rows(link):
    cov = [[1, link, 0], [link, 1, 0], [0, 0, 1]]
    return lambda rng, size: rng.multivariate_normal([0, 0, 0], cov, size, method="cholesky")


def drawn(sampler, size, seed=2):
    return sampler(np.random.default_rng(seed), size)


def failed(result):
    return {c.name for c in result.checks if not c.passed}


@pytest.mark.parametrize(
    ("sound", "off"),
    [
        (normal, changed(lambda x: 1.01 * x)),
        (poisson(4), poisson(4.04)),
        (rows(0.5), rows(0.51)),
    ],
)
def test_a_port_passes_and_one_that_is_one_percent_off_fails(sound, off):
    assert check(sound, like(sound), 50_000, seed=1)
    assert check(off, like(sound), 1.5e6, seed=1).verdict == "fail"


@pytest.mark.parametrize(
    ("name", "off"),
    [
        ("moments", lambda x: 1.05 * x),
        ("ks", lambda x: x + 0.1),
        ("scan", lambda x: x.clip(-3, 3)),
        ("chi-square", lambda x: x + 0.002 * np.sin(200 * x)),
        ("support", lambda x: np.where(x > 3, np.nan, x)),
        ("serial", lambda x: (x + 0.1 * np.roll(x, 1)) / math.hypot(1, 0.1)),
        ("repeats", lambda x: np.resize(x[:5000], len(x))),
    ],
)
def test_each_check_finds_its_fault(name, off):
    assert name in failed(check(changed(off), like(normal), 1e5, seed=1))


ROUNDED = {
    "exact": lambda x: x,
    "1 decimal": lambda x: x.round(1),
    "2 decimals": lambda x: x.round(2),
    "3 digits": lambda x: np.array([float(f"{v:.3g}") for v in x.tolist()]),
    "float16": lambda x: x.astype(np.float16),
    "float32": lambda x: x.astype(np.float32),
}


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("1 decimal", "exact"),
        ("exact", "1 decimal"),
        ("1 decimal", "2 decimals"),
        ("2 decimals", "3 digits"),
        ("float16", "float32"),
        ("exact", "float16"),
    ],
)
def test_either_side_may_be_rounded(ours, theirs):
    reference, values = like(ROUNDED[theirs](drawn(normal, 10**5))), drawn(normal, 10**5, 3)
    assert check(ROUNDED[ours](values), reference, seed=1)
    assert check(ROUNDED[ours](1.06 * values), reference, seed=1).verdict == "fail"


def test_a_coin_is_no_rounded_uniform():
    uniform = np.random.default_rng(1).random(5000)
    assert check(uniform, like(drawn(normal, 5000).clip(0).round().clip(0, 1))).verdict == "fail"
    assert check(uniform, like(uniform[::-1].round())).verdict == "fail"


def test_a_discrete_reference_is_told_by_its_values():
    result = check(lambda rng, size: rng.choice([0, 1, 2], size), like({0: 900, 1: 100}), 1000)
    assert "above 1, against 0 of the reference's 900" in str(result.checks)


def test_atoms_may_differ_in_their_last_bits():
    tenths = changed(lambda k: k * 0.1, poisson(4))
    assert check(tenths, like(changed(lambda k: k / 10, poisson(4))), 50_000, seed=1)


@pytest.mark.parametrize("sampler", [normal, poisson(4), poisson(0.001), rows(0.5)])
def test_a_small_reference_does_not_fail_many_sound_draws(sampler):
    assert check(sampler, like(drawn(sampler, 1000)), 3e5, seed=1)


def test_the_bound_counts_both_samples():
    result = check(normal, like(np.sort(drawn(normal, 1000))), 1e5, seed=1)
    margins = [math.sqrt(math.log(2 / 1e-6) / (2 * size)) for size in (1000, 1e5)]
    assert sum(margins) < result.bound < 2 * sum(margins)
    assert check(normal, like(normal), tolerance=0.02, seed=1).bound <= 0.02


def test_nothing_takes_the_reference_for_an_exact_law():
    result = check(changed(lambda x: 1.1 * x), like(normal), 20_000, seed=1)
    assert "the reference's" in result.explanation[0]
    assert result.textbook is None


def test_too_small_a_reference_settles_nothing():
    assert "of each sample" in check(normal, like(drawn(normal, 200)), 1e4).explanation[0]
    result = check(normal, like(drawn(normal, 1000)), tolerance=0.02, seed=1)
    assert result.verdict == "inconclusive"


def test_false_alarms_stay_within_alpha():
    results = [
        check(drawn(normal, 3000, seed), like(drawn(normal, 1000, 100 + seed)), None, 0.2, seed)
        for seed in range(60)
    ]
    assert sum(result.verdict == "fail" for result in results) <= 12


@pytest.mark.parametrize(("n", "m"), [(30, 1000), (1000, 1000), (10**6, 900)])
@pytest.mark.parametrize("pooled", [1, 20, 300, 1000])
def test_p_values_are_no_less_than_the_exact_ones(n, m, pooled):
    seen = np.arange(max(pooled - m, 0), min(pooled, n) + 1)
    exact = stats.hypergeom(n + m, pooled, n).pmf(seen)
    tail = np.where(seen * (n + m) > pooled * n, exact[::-1].cumsum()[::-1], exact.cumsum())
    counts = np.array([seen, pooled - seen], float)
    assert (np.exp(-twosample.exponents(counts, np.array([n, m]))) >= tail * (1 - 1e-6)).all()
    for a, least in zip(seen[::7], tail[::7], strict=True):
        table = np.array([[a, n - a], [pooled - a, m - pooled + a]])
        log_p = twosample.of_scores(table, np.array([1.0, 0]), np.zeros(2))[1]
        assert math.exp(log_p) >= least * (1 - 1e-6)


def test_any_source_is_a_reference(tmp_path):
    pd.DataFrame({"t": 0.5, "x": drawn(normal, 2000)}).to_csv(tmp_path / "old.csv")
    script = "import random, sys; [print(random.gauss(0, 1)) for _ in range(int(sys.argv[1]))]"
    script = script.replace("; ", "; random.seed(sys.argv[2]); ")
    for reference in (
        lambda: like(tmp_path / "old.csv", column="x"),
        lambda: like(iter(drawn(normal, 2000))),
        lambda: like(lambda: random.gauss(0, 1)),
        lambda: like(stats.norm()),
        lambda: like("normal/polar"),
        lambda: like(shlex.join([sys.executable, "-c", script]) + " {n} {seed}"),
    ):
        assert check(normal, reference(), 2000, seed=1)
        assert check(changed(lambda x: x + 1), reference(), 2000, seed=1).verdict == "fail"


def test_a_reference_shares_the_params_and_not_the_stream():
    assert check(normal, like(normal), 1e4, seed=1, params={"sd": 2})
    assert not check(normal, like(normal, params={"sd": 1}), 1e4, seed=1, params={"sd": 2})
    first, again = (check(normal, like(normal), 1e4, seed=1) for _ in range(2))
    assert first.checks == again.checks
    assert next(c for c in first.checks if c.name == "chi-square").statistic > 1


def test_rows_in_files(tmp_path):
    np.savetxt(tmp_path / "old.txt", drawn(rows(0.5), 3000), "%.4f")
    for link, failures in ((0.5, set()), (0, {"joint"})):
        pd.DataFrame(drawn(rows(link), 3000, 3), columns=[*"abc"]).to_csv(tmp_path / "new.csv")
        for source in (tmp_path / "new.csv", rows(link)):
            result = check(source, like(tmp_path / "old.txt"), 3000, seed=1)
            assert (failed(result), result.draws) == (failures, 3000)


@pytest.mark.parametrize(
    ("reference", "words"),
    [
        ([1.0, 2.0], "only 2 draws"),
        ([math.nan] * 100, "gave NaN"),
        ("old.csv", "is no file or program"),
        (lambda rng, size: 1 / 0, "raised ZeroDivisionError"),
        (3.5, "gave one number"),
        (rows(0), r"needs shape \(size, 3\)"),
    ],
)
def test_a_reference_that_cannot_serve_is_an_error(reference, words):
    with pytest.raises((TypeError, ValueError), match=words):
        check(normal, like(reference), 1000)


def test_from_the_command_line_and_a_suite(tmp_path):
    (tmp_path / "sub").mkdir()
    (tmp_path / "sub/port.py").write_text("def f(rng, size, sd): return rng.normal(0, sd, size)")
    pd.DataFrame({"t": 0.5, "x": drawn(normal, 5000)}).to_csv(tmp_path / "sub/old.csv")
    line = "check sub/port.py:f --param sd=2 --like sub/old.csv --column x --draws 5000 --seed 1"
    done = warm.drawcheck(line, tmp_path)
    replay = done.stdout.split("drawcheck ")[-1].splitlines()[0]
    assert done.returncode == 1
    assert warm.drawcheck(replay, tmp_path).stdout == done.stdout
    case = '[[case]]\nfunction = "port.py:f"\nparams = { sd = 1 }\n'
    laws = ['like = "port.py:f"', "law = \"like('old.csv', column='x')\""]
    suite = "draws = 5000\nseed = 1\n" + "".join(f"{case}{law}\n" for law in laws)
    (tmp_path / "sub/suite.toml").write_text(suite)
    assert warm.drawcheck("run --suite sub/suite.toml", tmp_path).returncode == 0


@pytest.mark.parametrize("form", ["{1},{0}\n", "{0:7} {1}\n"])
def test_either_file_may_be_a_table_of_counts(tmp_path, form):
    rng, table = np.random.default_rng(1), tmp_path / "table.txt"
    table.write_text("".join(map(form.format, np.bincount(rng.poisson(4, 50_000)), range(99))))
    for mean, verdict in ((4, "pass"), (4.2, "fail")):
        np.savetxt(draws := tmp_path / "draws.txt", rng.poisson(mean, 50_000), "%d")
        assert check(draws, like(table), seed=1).verdict == verdict
        assert check(table, like(draws), seed=1).verdict == verdict
