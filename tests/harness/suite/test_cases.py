import shlex
from pathlib import Path

import numpy as np
import pytest

from drawcheck import registry
from drawcheck.errors import InputError
from drawcheck.suite.cases import Broken, expand
from drawcheck.suite.loading import load
from drawcheck.suite.selection import narrow

SUITES = Path(__file__).parents[3] / "suites"
MIXED = """
law = "norm(0, 1)"
draws = 5000
uniforms = "minstd"
column = 2
[[case]]
generator = ["normal/polar", "geometric"]
param_set = 1
[[case]]
name = "mine/f"
function = "rng.py:f"
grid.mu = [1, 2]
[[case]]
file = "a.csv"
[[case]]
command = "./a {n}"
"""


@pytest.fixture
def cases(tmp_path):
    def make(text, names=(), params=None, or_registered=False, **flags):
        (tmp_path / "s.toml").write_text(text)
        suite = narrow(load(tmp_path / "s.toml"), names, or_registered=or_registered)
        return expand(suite, flags, params or {})

    return make


def generator(name, *lines):
    return "\n".join(["[[case]]", f"generator = {name!r}", *lines, ""])


def test_a_generator_has_all_its_param_sets_or_one_or_those_given(cases):
    registered = list(registry.find("poisson/guide").params)
    assert len(registered) > 1
    for line, expected in [
        ("", registered),
        ("param_set = 1", registered[:1]),
        ("params = [{ mu = 7 }, { mu = 8 }]", [{"mu": 7}, {"mu": 8}]),
    ]:
        assert [case.params for case in cases(generator("poisson/guide", line))] == expected


def test_a_grid_is_crossed_with_each_set_of_params(cases):
    found = cases(generator("binomial/guide", "params = [{n=3}, {n=4}]", "grid.p = [0.1, 0.2]"))
    pairs = [(case.params["n"], case.params["p"]) for case in found]
    assert pairs == [(3, 0.1), (3, 0.2), (4, 0.1), (4, 0.2)]


def test_each_generator_of_an_entry_gets_only_the_params_that_it_takes(cases):
    found = cases(generator(["normal/polar", "poisson/guide"], "grid.mu = [1, 2]"))
    assert [case.params for case in found] == [{}, {"mu": 1}, {"mu": 2}]


def test_defaults_reach_only_the_sources_that_they_suit(cases):
    polar, *_, function, file, command = cases(MIXED)
    assert polar.law is polar.generator.law
    assert [case.draws for case in (polar, function, file, command)] == [5000, 5000, None, 5000]
    assert [case.uniforms for case in (polar, function, file)] == ["minstd", "minstd", None]
    assert file.source.reading.column == command.source.reading.column == 2
    assert polar.probe and function.probe


def test_flags_override_entries_which_override_defaults(cases):
    text = "draws = 100\nprobe = false\n" + generator("normal/polar", "tolerance = 0.01")
    for flags, expected in [
        ({}, (None, 0.01, False)),
        ({"draws": 7, "probe": True}, (7, None, True)),
    ]:
        (case,) = cases(text, **flags)
        assert (case.draws, case.tolerance, case.probe) == expected


def test_a_param_flag_replaces_an_axis(cases):
    assert [case.params for case in cases(MIXED, ["mine"], {"mu": 9})] == [{"mu": 9}]
    with pytest.raises(InputError, match=r"No selected case has a param 'muu'\. Did you mean 'mu'"):
        cases(MIXED, params={"muu": 9})


def test_a_known_flaw_keeps_the_draws_that_catch_it(cases):
    text = '[[case]]\nfunction = "a:b"\nlaw = "norm"\nflaw = "Cut tails."\ndraws = 1e8'
    assert [cases(text, draws=n)[0].draws for n in (10, 10**9)] == [10**8, 10**9]


def test_a_slow_generator_keeps_its_limit_unless_its_own_entry_asks(cases):
    assert cases("draws = 1e9\n" + generator("subset/numpy"))[0].most_draws
    assert cases(generator("subset/num*", "draws = 1e9"))[0].most_draws
    assert not cases(generator("subset/numpy", "draws = 1e9"))[0].most_draws


def test_params_fill_a_command_word_by_word_and_a_path(cases, tmp_path):
    text = "law = 'norm'\n[[case]]\ncommand = \"a {n} 'x {w}' {mu}\"\nparams = {mu=4, w=\"it's\"}\n"
    program, file = cases(text + "[[case]]\nfile = 'a-{mu}.csv'\nparams.mu = 4")
    assert shlex.split(program.source.command) == ["a", "{n}", "x it's", "4"]
    assert file.source.path == tmp_path / "a-4.csv"


@pytest.mark.parametrize(
    ("entry", "reason"),
    [
        (generator("normal/poler"), "Did you mean 'normal/polar'"),
        (generator("poisson/guide", "params.muu = 1"), "Did you mean 'mu'"),
        (generator("poisson/guide", "param_set = 99"), "no param_set 99"),
        ("[[case]]\ncommand = 'a {n}'\nlaw = 'norm'\nparams.n = 3\n", "Rename the param n"),
    ],
)
def test_a_case_that_cannot_be_made_leaves_the_rest(cases, entry, reason):
    broken, polar = cases(entry + generator("normal/polar"))
    assert isinstance(broken, Broken)
    assert "line 2, case 1" in broken.reason and reason in broken.reason
    assert polar.name == "normal/polar"


def test_a_bad_flag_is_refused_once(cases):
    with pytest.raises(InputError, match="no check named"):
        cases(MIXED, skip=["serail"])


def test_the_limit_counts_each_generator_of_a_family(cases):
    with pytest.raises(InputError, match="the limit is"):
        cases(generator("poisson", f"grid.mu = {list(range(1, 5000))}"))


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["normal"], ["normal/polar"]),
        (["geometric/trials", "*.csv"], ["geometric/trials", "a.csv"]),
        (["mine"], ["mine/f", "mine/f"]),
    ],
)
def test_names_filter_a_suite(cases, names, expected):
    assert [case.name for case in cases(MIXED, names)] == expected


def test_a_name_outside_the_suite_is_an_error_unless_the_suite_was_only_found(cases):
    with pytest.raises(InputError, match=r"Nothing in .* matches 'uniform/numpy'"):
        cases(MIXED, ["uniform/numpy"])
    (case,) = cases(MIXED, ["uniform/numpy"], or_registered=True)
    assert (case.name, case.draws, case.law) == ("uniform/numpy", 5000, case.generator.law)
    with pytest.raises(InputError, match="Did you mean 'poisson'"):
        cases(MIXED, ["poison"], or_registered=True)


@pytest.mark.parametrize("name", ["quick", "nightly"])
def test_our_gates_hold_every_generator(name):
    found = expand(load(SUITES / f"{name}.toml"), {}, {})
    assert not [case for case in found if isinstance(case, Broken)]
    ours = {g.name for g in registry.generators() if g.package == "drawcheck"}
    assert ours <= {case.name for case in found}


def test_the_audit_holds_every_univariate_sampler_of_numpy():
    methods = {name for name in vars(np.random.Generator) if not name.startswith("_")}
    others = {"bit_generator", "bytes", "spawn", "shuffle", "permutation", "permuted"}
    others |= {"dirichlet", "multinomial", "multivariate_normal", "multivariate_hypergeometric"}
    assert {case.name for case in expand(load(SUITES / "numpy.toml"), {}, {})} == methods - others
