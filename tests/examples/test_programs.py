"""The example programs, checked from the command line as their comments say."""

import json
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

import warm

EXAMPLES = Path(__file__).parents[2] / "examples"
DRAWS = 500_000


@pytest.fixture(scope="module")
def cpp(tmp_path_factory):
    if not shutil.which("c++"):
        pytest.skip("there is no C++ compiler on the PATH")
    program = tmp_path_factory.mktemp("cpp") / "sampler"
    subprocess.run(["c++", "-O2", "-o", program, EXAMPLES / "cpp/sampler.cpp"], check=True)
    return shlex.quote(str(program))


def check(folder, program, law, *flags):
    """The exit status and the verdict."""
    command = ["check", "--command", program + " {seed} {n}"]
    command += ["--law", law, "--draws", str(DRAWS), "--seed", "1", "--json", *flags]
    done = warm.drawcheck(shlex.join(command), folder)
    assert done.stdout, done.stderr
    (result,) = json.loads(done.stdout)["results"]
    return done.returncode, result["verdict"]


def test_the_normal_distribution_of_cpp_passes(cpp, tmp_path):
    assert check(tmp_path, f"{cpp} normal", "norm(0, 1)") == (0, "pass")


def test_fifteen_bits_modulo_ten_thousand_fail(cpp, tmp_path):
    assert check(tmp_path, f"{cpp} modulo", "randint(0, 10000)") == (1, "fail")


@pytest.mark.skipif(not shutil.which("node"), reason="there is no node on the PATH")
def test_the_node_script_passes_through_binary_output(tmp_path):
    program = shlex.join(["node", str(EXAMPLES / "node/sampler.js")])
    assert check(tmp_path, program, "expon()", "--dtype", "float64") == (0, "pass")
