"""The usual words for params, and tables whose outcomes are words."""

import enum
import gzip
import json
import math
import random
import sys
import textwrap
from collections import Counter

import numpy as np
import pandas as pd
import pytest

import warm
from drawcheck import check
from drawcheck.catalogue import as_law


@pytest.mark.parametrize(
    ("text", "sampler"),
    [
        ("expon(rate=4)", lambda rng, size, s: rng.exponential(s / 4, size)),
        ("gamma(shape=2, rate=4)", lambda rng, size, s: rng.gamma(2, s / 4, size)),
        ("norm(mean=1, sd=2)", lambda rng, size, s: rng.normal(1, 2 * s, size)),
        ("norm(1, var=4)", lambda rng, size, s: rng.normal(1, 2 * s, size)),
        ("uniform(low=2, high=5)", lambda rng, size, s: rng.uniform(2, 5 / s, size)),
        ("lognorm(mu=1, sigma=0.5)", lambda rng, size, s: rng.lognormal(1, 0.5 * s, size)),
        ("poisson(rate=4)", lambda rng, size, s: rng.poisson(4 * s, size)),
        ("choice([1, 3])", lambda rng, size, s: rng.random(size) < 0.75 * s),
    ],
)
def test_the_usual_words_pass_a_sound_sampler_and_fail_one_that_is_off(text, sampler):
    assert check(sampler, text, 20_000, seed=1, params={"s": 1})
    assert check(sampler, text, 2e6, seed=1, params={"s": 1.01}).verdict == "fail"


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("weibull_min(2, rate=4)", "weibull_min(2, scale=0.25)"),
        ("uniform(2, high=5)", "uniform(2, scale=3)"),
        ("uniform(low=-1)", "uniform(loc=-1, scale=2)"),
        ("uniform(2, 5)", "uniform(2, 5)"),
        ("norm(mean=[0, 1], var=[4, 9])", "norm(loc=[0, 1], scale=[2, 3])"),
        ("lognorm(sigma=2, mu=1)", f"lognorm(s=2, scale={math.e})"),
    ],
)
def test_a_law_is_shown_in_scipys_words(text, same):
    assert as_law(text).text == same


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("expon(rate=2, scale=2)", "rate and scale say the same"),
        ("norm(0, 1, var=2)", "scale and var say the same"),
        ("norm(var=-1)", "var must be positive"),
        ("expon(rate=0)", "rate must be positive"),
        ("norm(sd='a')", "sd must be a number"),
        ("uniform(low=3, high=2)", "low must be less than high"),
        ("binom(3, 0.5, rate=2)", r"Write binom\(n, p"),
    ],
)
def test_words_that_clash_or_are_out_of_range_are_refused(text, words):
    with pytest.raises(ValueError, match=words):
        as_law(text)


TABLE = {"rock": 0.2, "paper": 0.3, "tin snips": 0.5, "never": 0}
NAMES = list(TABLE)[:3]


def plays(rng, size, slip=0):
    return rng.choice(NAMES, size, p=[0.2, 0.3 - slip, 0.5 + slip])


def test_a_sampler_of_words():
    assert check(plays, TABLE, 20_000, seed=1)
    assert check(lambda: random.choices(NAMES, [2, 3, 5])[0], TABLE, 5000, seed=1)
    result = check(plays, TABLE, 2e6, seed=1, params={"slip": 0.005})
    assert result.verdict == "fail"
    assert "'paper'" in result.explanation[0] or "'tin snips'" in result.explanation[0]
    assert not check(lambda rng, size: plays(rng, size).repeat(2)[:size], TABLE, 20_000, seed=1)


@pytest.mark.parametrize("stray", ["Rock", "never"])
def test_a_word_that_the_table_does_not_give_is_shown(stray):
    result = check([*plays(np.random.default_rng(1), 999), stray], TABLE)
    assert f"(first: '{stray}', at draw 1,000)" in result.explanation[0]


def test_members_of_an_enum_are_words():
    heads, tails = enum.Enum("Coin", "HEADS TAILS")
    law = {heads: 0.5, tails: 0.5}
    assert check(lambda: random.choice([heads, tails]), law, 2000, seed=1)
    assert not check(lambda: random.choice([heads, heads, tails]), law, 2000, seed=1)


def test_words_in_pandas_and_in_a_tally():
    drawn = pd.Series(plays(np.random.default_rng(1), 5000))
    for source in (drawn, drawn.astype("category"), drawn.value_counts(), Counter(drawn)):
        result = check(source, TABLE)
        assert (result.verdict, result.draws) == ("pass", 5000)


WRITERS = {
    "lines.txt": lambda p, w: p.write_text("\n".join(w)),
    "header.txt": lambda p, w: p.write_text("\r\n".join(["play", *w]), encoding="utf-16"),
    "frame.csv": lambda p, w: pd.DataFrame({"play": w, "t": 0.5}).to_csv(p),
    "frame.parquet": lambda p, w: pd.DataFrame({"t": 0.5, "play": w}).to_parquet(p),
    "list.json": lambda p, w: p.write_text(json.dumps(w.tolist())),
    "repr.txt": lambda p, w: p.write_text(repr(w.tolist())),
    "numpy.txt": lambda p, w: p.write_text(np.array2string(w, threshold=len(w))),
    "scalars.txt": lambda p, w: p.write_text(repr(list(w))),
    "records.json": lambda p, w: pd.DataFrame({"play": w, "t": 0.5}).to_json(p, orient="records"),
    "scored.csv": lambda p, w: p.write_text("".join(f"{len(x)},{x}\n" for x in w)),
    "series.csv": lambda p, w: pd.Series(w).to_csv(p, index=False),
    "titled.csv": lambda p, w: p.write_text("My run\n# of May\n" + pd.Series(w).to_csv()),
    "frame.xlsx": lambda p, w: pd.DataFrame({"play": w}).to_excel(p),
    "tally.json": lambda p, w: p.write_text(json.dumps(Counter(w.tolist()))),
    "array.npy": np.save,
    "lines.gz": lambda p, w: p.write_bytes(gzip.compress("\n".join(w).encode())),
    "tally.csv": lambda p, w: pd.Series(w).value_counts().to_csv(p),
    "r.txt": lambda p, w: p.write_text(
        "".join(f'[{i + 1}] "{w[i]}" "{w[i + 1]}"\n' for i in range(0, len(w), 2))
    ),
}


@pytest.mark.parametrize("name", WRITERS)
def test_files_of_words(name, tmp_path):
    for slip, verdict in ((0, "pass"), (0.1, "fail")):
        WRITERS[name](tmp_path / name, plays(np.random.default_rng(1), 3000, slip))
        result = check(tmp_path / name, TABLE)
        assert (result.verdict, result.draws) == (verdict, 3000)


@pytest.mark.parametrize(
    "words", [("#f00", "#0f0"), ("00", "11"), ("true", "false"), ("None", "-"), ("Zürich", "N Y")]
)
@pytest.mark.parametrize(
    "write", ["\n".join, ",".join, json.dumps, lambda drawn: json.dumps(Counter(drawn))]
)
def test_words_that_look_like_something_else(tmp_path, words, write):
    for chance, verdict in ((0.5, "pass"), (0.6, "fail")):
        drawn = np.random.default_rng(1).choice(words, 3000, p=[chance, 1 - chance]).tolist()
        (tmp_path / "words").write_text(write(drawn), encoding="utf-8")
        result = check(tmp_path / "words", dict.fromkeys(words, 0.5))
        assert (result.verdict, result.draws) == (verdict, 3000)


def test_in_a_file_a_stray_word_fails_and_a_missing_one_is_an_error(tmp_path):
    table = pd.Series(plays(np.random.default_rng(1), 999), name="play").to_csv()
    (tmp_path / "words").write_text(table + "999,Rock\n")
    assert "'Rock'" in check(tmp_path / "words", TABLE).explanation[0]
    (tmp_path / "words").write_text(table + "999,\n")
    with pytest.raises(ValueError, match="line 1001: a value is missing"):
        check(tmp_path / "words", TABLE)


@pytest.mark.parametrize("strays", [["lizard"], ["lizard", "Spock", "Rock"]])
@pytest.mark.parametrize(
    "write",
    [
        lambda drawn: "\n".join(["move", *drawn]),
        lambda drawn: json.dumps(Counter(drawn)),
        lambda drawn: pd.Series(drawn).value_counts().to_csv(),
    ],
)
def test_stray_words_at_the_top_fail(tmp_path, write, strays):
    (tmp_path / "words").write_text(write([*strays, *plays(np.random.default_rng(1), 3000)]))
    result = check(tmp_path / "words", TABLE)
    assert (result.verdict, result.draws) == ("fail", 3000 + len(strays))


def test_wrapped_letters(tmp_path):
    letters = "".join(np.random.default_rng(1).choice(["H", "T"], 1001))
    (tmp_path / "coin.txt").write_text("\n".join(textwrap.wrap(letters, 50)))
    assert check(tmp_path / "coin.txt", {"H": 0.5, "T": 0.5}).draws == 1001


def test_a_run_of_letters(tmp_path):
    (tmp_path / "coin.txt").write_text("".join(np.random.default_rng(1).choice(["H", "T"], 2000)))
    result = check(tmp_path / "coin.txt", {"H": 0.5, "T": 0.5})
    assert (result.verdict, result.draws) == ("pass", 2000)


def test_two_columns_of_words_need_a_choice(tmp_path):
    rng, path = np.random.default_rng(1), tmp_path / "two.csv"
    pd.DataFrame({"mine": plays(rng, 2000), "yours": plays(rng, 2000, 0.2)}).to_csv(path)
    with pytest.raises(ValueError, match="Choose one with `column="):
        check(path, TABLE)
    assert check(path, TABLE, column="mine")
    assert not check(path, TABLE, column="yours")


def test_a_program_of_words_from_a_suite(tmp_path):
    (tmp_path / "coin.py").write_text(
        "import random, sys\nrandom.seed(1)\nprint(*random.choices('HT', k=int(sys.argv[1])))"
    )
    (tmp_path / "drawcheck.toml").write_text(
        f"[[case]]\ncommand = '{sys.executable} coin.py {{n}}'\ndraws = 2000\n"
        "law = \"{'H': 0.5, 'T': 0.5}\""
    )
    assert warm.drawcheck("run", tmp_path).returncode == 0
