"""What must hold for every textbook generator, at every registered set of params."""

import inspect
import itertools
import subprocess
import sys

import numpy as np
import pytest
from scipy import stats

import drawcheck
from drawcheck import registry
from drawcheck.lcg.uniforms import forced

TEXTBOOK = [g for g in registry.generators() if g.package == "drawcheck"]
EXTREMES = (0.0, 2.0**-53, 0.5, 1 - 2.0**-53)
FORCINGS = [
    dict(zip(positions, uniforms, strict=True))
    for count in (1, 2)
    for positions in itertools.combinations(range(3), count)
    for uniforms in itertools.product(EXTREMES, repeat=count)
]


def cases(generators):
    listed = [
        pytest.param(g, params, id=f"{g.name}-{i}")
        for g in generators
        for i, params in enumerate(g.params)
    ]
    return pytest.mark.parametrize(("generator", "params"), listed)


def values_of(output):
    return output[0] if isinstance(output, tuple) else output


def possible(generator, params, draws):
    """Whether each draw has a positive probability or density, by theory."""
    match generator.family:
        case "table":
            return np.isin(draws, np.compress(np.array(params["probs"]) > 0, params["values"]))
        case "integer":
            return stats.randint.pmf(draws, 1, params["n"] + 1) > 0
        case "geometric":
            return stats.geom.pmf(draws, params["p"]) > 0
        case "poisson" if generator.name == "poisson/numpy":
            # A uniform of 0 makes NumPy accept a value whose probability underflows.
            return stats.poisson.logpmf(draws, params["mu"]) > -np.inf
        case "poisson":
            return stats.poisson.pmf(draws, params["mu"]) > 0
        case "binomial":
            return stats.binom.pmf(draws, params["n"], params["p"]) > 0
        case "average":
            return (draws >= 0) & (draws <= params["k"])
        case "uniform":
            return (draws >= 0) & (draws < 1)
        case "permutation" | "subset":
            fenced = np.pad(np.sort(draws), [(0, 0), (1, 1)], constant_values=(0, params["n"] + 1))
            return np.diff(fenced) > 0
    return np.isfinite(draws)


def test_every_method_is_registered():
    methods = {
        "average": "sampled",
        "binomial": "recursion flipped trials from-mode guide numpy",
        "geometric": "logarithm trials numpy",
        "integer": "scaled numpy",
        "mixture": "composition",
        "normal": "box-muller box-muller-pair rejection polar numpy",
        "permutation": "pick swap numpy",
        "poisson": "recursion from-mode guide numpy",
        "subset": "swap numpy",
        "table": "inversion sorted rejection composition alias guide numpy",
        "uniform": "numpy",
    }
    names = {f"{family}/{v}" for family, variants in methods.items() for v in variants.split()}
    assert names <= {g.name for g in TEXTBOOK if not g.flaw}
    assert all(inspect.getdoc(g.sampler) for g in TEXTBOOK)


def test_importing_loads_no_scipy_laws():
    code = "import sys, drawcheck_generators; sys.exit('scipy.stats' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@cases(TEXTBOOK)
def test_sound_variants_pass_and_flawed_ones_fail(generator, params):
    if generator.flaw:
        result = drawcheck.check(generator.name, params=params, seed=1)
    else:
        rows = generator.family in ("permutation", "subset")
        limit = registry.at(generator.draws, params) or 10**7
        draws = min(5_000 if rows else 100_000, max(limit // 10, 2_000))
        result = drawcheck.check(generator.name, params=params, seed=1, draws=draws)
    assert result.verdict == ("fail" if generator.flaw else "pass"), str(result)


@cases(TEXTBOOK)
def test_any_size_gives_that_many_draws(generator, params):
    sampler = generator.bind(params)
    for size in (0, 1, 2, 7, 33):
        output = sampler(np.random.default_rng(size), size)
        assert len(values_of(output)) == size
        if isinstance(output, tuple):
            group = 2 if generator.name == "normal/polar" else 1
            assert len(output[1]) == -(-size // group)


@cases(g for g in TEXTBOOK if not g.flaw)
def test_extreme_uniforms_give_possible_draws(generator, params):
    sampler = generator.bind(params)
    draws = np.concatenate([values_of(sampler(forced(f, seed=1).rng, 3)) for f in FORCINGS])
    assert possible(generator, params, draws).all()
