"""`drawcheck period`, and the raw stream."""

import json
import shlex
import subprocess
import sys

import numpy as np
import pytest

import warm
from drawcheck.cli.raw import write_raw
from drawcheck.lcg.presets import PRESETS, preset


@pytest.fixture
def period(tmp_path):
    def run(*arguments, stdin=""):
        return warm.drawcheck(shlex.join(["period", *map(str, arguments)]), tmp_path, stdin)

    return run


def test_no_source_lists_the_presets(period):
    assert [line.split()[0] for line in period().stdout.splitlines()[1:]] == list(PRESETS)


def test_a_preset(period):
    done = period("randu")
    assert done.returncode == 0
    assert done.stdout.startswith("randu: period 536,870,912 = 2^29, tail 0 (exact)")
    assert "15 planes" in done.stdout


def test_parameters_as_json(period):
    data = json.loads(period("--a", "0x41a7", "--m", "2^31-1", "--seed", "1e3", "--json").stdout)
    assert (data["period"], data["tail"], data["seed"]) == (2**31 - 2, 0, 1000)
    assert "lattice" not in data


def test_a_file_and_standard_input(period, tmp_path):
    text = "\n".join(map(str, preset("mmix").outputs(20)))
    (tmp_path / "outputs").write_text(text, encoding="utf-16")
    assert json.loads(period("outputs", "--json").stdout)["period"] == 2**64
    assert json.loads(period("-", "--json", stdin=text).stdout)["period"] == 2**64


@pytest.mark.parametrize(
    ("arguments", "code", "verdict"),
    [
        (["zx81", "--min-period", "65536"], 0, "pass"),
        (["zx81", "--min-period", "65537"], 1, "fail"),
        (["rng.py:step", "--min-period", "1e6"], 1, "fail"),
        (["rng.py:step", "--steps", "1e3", "--min-period", "1e3"], 0, "pass"),
        (["rng:step", "--steps", "1e3", "--min-period", "1e4"], 2, "inconclusive"),
    ],
)
def test_the_gate(period, tmp_path, arguments, code, verdict):
    (tmp_path / "rng.py").write_text("print('loaded')\ndef step(x): return 75 * x % 65537")
    done = period(*arguments, "--json")
    assert (done.returncode, json.loads(done.stdout)["verdict"]) == (code, verdict)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--a", "1", "--m", "1"], "modulus m must be"),
        (["--a", "x", "--m", "7"], "whole number"),
        (["--min-period", "10"], "both a and m"),
        (["rando"], "Did you mean"),
        (["missing.txt"], "Cannot read missing.txt"),
        (["rng.py:step"], "rng.py:step raised ZeroDivisionError"),
    ],
)
def test_bad_input(period, tmp_path, arguments, words):
    (tmp_path / "rng.py").write_text("def step(x): return x // 0")
    done = period(*arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert words in done.stderr
    assert "Traceback" not in done.stderr


def test_raw_words_are_the_high_bits(capsysbinary):
    write_raw("mmix", 7, 20_000)
    words = np.frombuffer(capsysbinary.readouterr().out, np.uint32)
    assert words.tolist() == [x >> 32 for x in preset("mmix", 7).outputs(20_000)]


def test_raw_ends_quietly_when_the_pipe_closes():
    script = "from drawcheck.cli.raw import write_raw; write_raw('randu', None, None)"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as writer:
        assert len(writer.stdout.read(10**6)) == 10**6
        writer.stdout.close()
        assert (writer.stderr.read(), writer.wait()) == (b"", 0)
