"""A law that hangs is an error at the timeout, and later checks go on."""

import itertools
import json
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import stats

import drawcheck
import warm

VALUES = np.random.default_rng(1).random(2000)
HUNG = "did not answer within the timeout of"
LAWS = """
import itertools
import drawcheck

def hang(*_):
    sum(itertools.repeat(0))

def uniform(rng, size):
    return rng.random(size)

def by_cdf():
    return drawcheck.from_cdf(hang)

def by_pdf():
    return drawcheck.from_pdf(hang)

def spin(_):
    while True:
        pass
"""

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="only a fork can end native code")


def spin(_):
    while True:
        pass


def spin_with_the_lock(_):
    sum(itertools.repeat(0))


def law_that_calls(function, kind="cdf"):
    """The uniform law, which calls `function` only once it has been made."""
    made = False

    def cdf(x):
        if made:
            function()
        return x

    class Mine(stats.rv_continuous):
        def _cdf(self, x):
            return cdf(x)

    class Plain:
        support = 0, 1

        def cdf(self, x):
            return cdf(x)

    law = {
        "cdf": lambda: drawcheck.from_cdf(cdf, (0, 1)),
        "pdf": lambda: drawcheck.from_pdf(lambda x: 1 + 0 * cdf(x), (0, 1)),
        "scipy": Mine(a=0, b=1),
        "object": Plain,
        "mixture": lambda: drawcheck.mixture([0.5, 0.5], ["uniform", Mine(a=0, b=1)()]),
        "like": lambda: drawcheck.like(lambda rng, size: cdf(rng.random(size))),
    }[kind]()
    made = True
    return law


@pytest.fixture
def forks(monkeypatch):
    """The ids of the test's forks, all of which must be gone by its end."""
    found, fork = [], os.fork

    def noted():
        found.append(pid := fork())
        return pid

    monkeypatch.setattr(os, "fork", noted)
    yield found
    for pid in found:
        with pytest.raises(ProcessLookupError):
            os.kill(pid, 0)


@pytest.mark.parametrize(
    ("kind", "hang"),
    [
        *itertools.product(["cdf", "scipy"], [spin, threading.Event.wait]),
        *itertools.product(["cdf", "pdf", "scipy", "object", "mixture"], [spin_with_the_lock]),
        ("like", spin),
    ],
)
def test_a_hanging_law_ends_at_the_timeout(kind, hang, forks):
    release = threading.Event()
    law = law_that_calls(lambda: hang(release), kind)
    before = set(threading.enumerate())
    result = drawcheck.check(VALUES, law, seed=1, timeout=0.2)
    assert result.verdict == "error"
    assert f"{HUNG} 0.2 s" in str(result)
    assert drawcheck.check(VALUES, "uniform", seed=1, timeout=60)
    release.set()
    for thread in set(threading.enumerate()) - before:
        thread.join(60)
        assert not thread.is_alive()


def test_with_no_fork_a_loop_in_python_still_ends(monkeypatch):
    monkeypatch.delattr(os, "fork")
    law = law_that_calls(lambda: spin(None))
    assert HUNG in str(drawcheck.check(VALUES, law, seed=1, timeout=0.2))
    assert drawcheck.check(VALUES, stats.uniform(), seed=1, timeout=60)


@pytest.mark.parametrize(
    ("law", "timeout"), [(stats.uniform(), None), ("uniform", 60), ("uniform(0, 1)", 60)]
)
def test_nothing_forks_with_no_timeout_or_for_a_formula(forks, law, timeout):
    assert drawcheck.check(VALUES, law, seed=1, timeout=timeout)
    assert not forks


@pytest.mark.parametrize("kind", ["cdf", "object", "like"])
def test_a_law_that_needs_this_processs_threads_is_judged(kind, forks):
    with ThreadPoolExecutor(1) as pool:
        pool.submit(int).result()
        law = law_that_calls(lambda: pool.submit(int).result(), kind)
        assert drawcheck.check(VALUES, law, seed=1, timeout=60)


@pytest.mark.parametrize(
    "law",
    [
        "mixture([1/2, 1/2], [uniform(0, 0.5), uniform(0.5, 0.5)])",
        "uniform(0, 2)",
        stats.uniform(),
        drawcheck.like(lambda rng, size: rng.random(size)),
    ],
)
def test_a_timeout_changes_no_result(law, forks):
    assert drawcheck.check(VALUES, law, seed=1, timeout=60) == drawcheck.check(VALUES, law, seed=1)


def test_a_timeout_keeps_a_laws_own_error():
    class Broken(stats.rv_continuous):
        def _cdf(self, x):
            raise KeyError("mine")

    with pytest.raises(KeyError, match="mine") as caught:
        drawcheck.check(VALUES, Broken(a=0, b=1)(), seed=1, timeout=60)
    assert caught.traceback[-1].name == "_cdf"


def test_a_suite_goes_on_past_laws_that_hang_as_they_are_made(tmp_path):
    np.save(tmp_path / "draws.npy", VALUES)
    (tmp_path / "laws.py").write_text(LAWS)
    (tmp_path / "at_import.py").write_text(f"{LAWS}\nlaw = by_cdf()")
    laws = ["at_import.py:law", "laws.py:by_pdf", "zipfian(0.5, 1e15)", "uniform"]
    cases = (f'[[case]]\nname = "{law}"\nfile = "draws.npy"\nlaw = "{law}"\n' for law in laws)
    (tmp_path / "drawcheck.toml").write_text("format = 1\n" + "".join(cases))
    done = warm.drawcheck("run --timeout 1 --workers 1 --seed 1 --json", tmp_path)
    *hung, last = json.loads(done.stdout)["results"]
    assert done.returncode == 2
    assert [HUNG in result["explanation"][0] for result in hung] == [True] * 3
    assert last["verdict"] == "pass"


def test_a_plugins_law_that_hangs_is_named(tmp_path):
    registers = "drawcheck.register('a/b', law=drawcheck.from_cdf(spin))(uniform)"
    (tmp_path / "stuck.py").write_text(f"{LAWS}\n{registers}")
    (info := tmp_path / "stuck-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: stuck\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[drawcheck.generators]\nstuck = stuck\n")
    command = [sys.executable, "-m", "drawcheck", "check", "a/b", "--timeout", "0.2"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    assert done.returncode == 2
    assert f"The law from_cdf(spin) {HUNG}" in done.stderr


def test_ctrl_c_ends_a_law_that_hangs(tmp_path):
    np.save(tmp_path / "draws.npy", VALUES)
    os.mkfifo(tmp_path / "pid")
    tell = "import os, pathlib\npathlib.Path('pid').write_text(str(os.getpid()))"
    (tmp_path / "laws.py").write_text(f"{LAWS}\n{tell}\nhang()")
    line = "-m drawcheck check draws.npy --law laws.py:law --timeout 300"
    with subprocess.Popen(
        [sys.executable, *line.split()], cwd=tmp_path, stderr=subprocess.PIPE, text=True
    ) as process:
        pid = int((tmp_path / "pid").read_text())
        process.send_signal(signal.SIGTERM)  # which is a Ctrl-C, and which no shell ignores
        assert "Interrupted" in process.stderr.read()
    assert process.returncode == 2
    with pytest.raises(ProcessLookupError):
        os.kill(pid, 0)


def test_a_law_may_need_the_state_of_its_callers_thread():
    (state := threading.local()).ready = True
    law = law_that_calls(lambda: state.ready)
    assert drawcheck.check(VALUES, law, seed=1, timeout=60)
