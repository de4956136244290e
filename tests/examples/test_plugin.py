"""Plugins as packages: the example, really installed, and broken ones beside it."""

import json
import shlex
import subprocess
import sys
from pathlib import Path
from unittest import mock

import pytest

import warm

EXAMPLE = Path(__file__).parents[2] / "examples" / "plugin"
HEAD = "from drawcheck import register\nsampler = lambda rng, size: rng.random(size)\n"
BROKEN = {
    "acme-crash": "import no_such_module",
    "acme-twin": HEAD + "register('exponential/inversion', law='uniform()')(sampler)",
    "acme-typo": HEAD
    + "register('no-family', law='uniform()')(sampler)\n"
    + "register('flat/acme', law='uniform()')(sampler)",
}


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    target = tmp_path_factory.mktemp("site")
    flags = ["--no-deps", "--no-build-isolation", "--no-index", "--disable-pip-version-check"]
    command = [sys.executable, "-m", "pip", "install", *flags, "--target", target, EXAMPLE]
    subprocess.run(command, check=True, capture_output=True)
    return target


@pytest.fixture
def broken(tmp_path):
    """A folder that holds the broken packages as pip would leave them."""
    site = tmp_path / "site"
    for package, code in BROKEN.items():
        module = package.replace("-", "_")
        about = site / f"{module}-1.0.dist-info"
        about.mkdir(parents=True)
        (about / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: 1.0\n")
        (about / "entry_points.txt").write_text(f"[drawcheck.generators]\nz_{module} = {module}\n")
        (site / f"{module}.py").write_text(code)
    return site


def run(folder, sites, *arguments):
    flags = ["--draws", "1e5", "--seed", "1", "--workers", "1", "--json"]
    with mock.patch("sys.path", [*map(str, sites), *sys.path]):
        done = warm.drawcheck(shlex.join(["run", *flags, *arguments]), folder)
    results = json.loads(done.stdout)["results"]
    return done, [(r["name"], r["verdict"], r["generator"]["package"]) for r in results]


def test_the_installed_example_is_judged(installed, tmp_path):
    done, results = run(tmp_path, [installed], "exponential")
    assert done.returncode == 0
    assert results == [
        ("exponential/10-bit", "fail", "drawcheck-exponential"),
        ("exponential/inversion", "pass", "drawcheck-exponential"),
        ("exponential/inversion", "pass", "drawcheck-exponential"),
    ]


def test_broken_plugins_are_named_and_the_others_go_on(installed, broken, tmp_path):
    done, results = run(tmp_path, [installed, broken], "exponential/inversion", "flat")
    assert done.returncode == 0
    assert set(results) == {
        ("exponential/inversion", "pass", "drawcheck-exponential"),
        ("flat/acme", "pass", "acme-typo"),
    }
    crash, twin, typo = (line for line in done.stderr.splitlines() if line.startswith("warning"))
    assert "acme-crash" in crash and "no_such_module" in crash
    assert "acme-twin" in twin and "drawcheck-exponential has already registered" in twin
    assert "acme-typo" in typo and "family/variant" in typo


def test_a_glob_cannot_pass_while_a_plugin_is_broken(broken, tmp_path):
    (tmp_path / "drawcheck.toml").write_text('[[case]]\ngenerator = "*/acme"\n')
    done, results = run(tmp_path, [broken])
    assert done.returncode == 2
    assert results == [("flat/acme", "pass", "acme-typo")]
    assert "error: Package acme-crash" in done.stderr
