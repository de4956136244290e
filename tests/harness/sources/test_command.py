"""Programs as sources: what they print, how they fail, and that nothing of them is left."""

import sys
import threading
import time
from contextlib import suppress

import numpy as np
import psutil
import pytest

from drawcheck.errors import DrawcheckError, InputError
from drawcheck.sources.command import run_command
from drawcheck.sources.reading import Reading

COUNT = "for i in range(int(sys.argv[2])): print(int(sys.argv[1]) + i + 0.5)\n"
# Starts a grandchild that would outlive it, and records both.
FAMILY = (
    "import subprocess\nchild = subprocess.Popen(['sleep', '600'])\n"
    "open('pids', 'w').write(f'{os.getpid()} {child.pid}')\n"
)


@pytest.fixture
def start(tmp_path):
    def start(program, reading=None, **options):
        words = [sys.executable, "-S", "-c", "import os, sys, time\n" + program, "{seed}", "{n}"]
        defaults = {"seed": 7, "draws": 1000, "timeout": 60, "integers": False, "width": None}
        return run_command(words, reading or Reading(), cwd=tmp_path, **defaults | options)

    return start


def values(stream):
    return np.concatenate([batch for batch, _ in stream.batches])


def assert_family_is_gone(tmp_path):
    for pid in map(int, (tmp_path / "pids").read_text().split()):
        deadline = time.monotonic() + 10
        with suppress(psutil.NoSuchProcess):
            while psutil.Process(pid).status() != psutil.STATUS_ZOMBIE:
                assert time.monotonic() < deadline
                time.sleep(0.01)


def test_the_seed_and_count_are_filled_in_and_it_runs_once(start, tmp_path):
    stream = start("open('runs', 'a').write('x')\n" + COUNT)
    assert values(stream).tolist() == [7.5 + i for i in range(1000)]
    assert (tmp_path / "runs").read_text() == "x"
    assert "the output of" in stream.origin


def test_output_can_be_binary(start):
    stream = start("sys.stdout.buffer.write(bytes(range(256)) * 99)", Reading(dtype="<u2"))
    assert (values(stream) == np.frombuffer(bytes(range(256)) * 99, "<u2")[:1000]).all()


def test_rows_and_counts_are_cut_together(start):
    program = "print('a,b,c,tries')\nwhile True: print('2,0,1,4')"
    stream = start(program, Reading(counts_column="tries"), integers=True, width=3)
    rows, counts = map(np.concatenate, zip(*stream.batches, strict=True))
    assert rows.tolist() == [[2, 0, 1]] * 1000
    assert counts.tolist() == [4] * 1000


@pytest.mark.parametrize("end", ["\\n", " "])
def test_a_program_that_prints_for_ever_is_stopped(start, tmp_path, end):
    assert len(values(start(FAMILY + f"while True: print('0.5{end}' * 99, end='')"))) == 1000
    assert_family_is_gone(tmp_path)


def test_what_follows_the_draws_is_not_read(start):
    assert len(values(start(COUNT + "print('done in 3 s')"))) == 1000


def test_much_standard_error_does_not_block_it(start):
    assert len(values(start("sys.stderr.write('x' * 3_000_000)\n" + COUNT))) == 1000


@pytest.mark.parametrize(
    ("program", "message"),
    [
        ("sys.exit(3)", "exited with status 3"),
        (COUNT + "sys.stdout.flush(); time.sleep(0.2); sys.exit(3)", "exited with status 3"),
        ("print('usage: prog'); sys.exit(3)", "exited with status 3"),
        ("os.kill(os.getpid(), 9)", "killed by signal 9"),
        ("print(0.5)", "ended after 1 of 1,000 draws"),
        ("", "printed nothing"),
        ("print('0.5\\n' * 500 + 'oops')", "line 501: 'oops' is not a number"),
    ],
)
def test_a_failure_shows_the_end_of_standard_error(start, program, message):
    with pytest.raises(DrawcheckError, match=message) as caught:
        values(start("print('my', 'last words', file=sys.stderr, flush=True)\n" + program))
    assert str(caught.value).endswith("my last words")


@pytest.mark.parametrize("program", ["", COUNT + "sys.stdout.flush()\n", "os.close(1)\n"])
def test_silence_ends_at_the_timeout(start, tmp_path, program):
    with pytest.raises(DrawcheckError, match="--timeout"):
        values(start(FAMILY + program + "time.sleep(600)", timeout=1.5))
    assert_family_is_gone(tmp_path)


def test_a_grandchild_that_holds_the_pipe_is_not_waited_for(start, tmp_path):
    assert len(values(start(FAMILY + COUNT))) == 1000
    assert_family_is_gone(tmp_path)


def test_closing_the_batches_ends_the_family(start, tmp_path):
    stream = start(FAMILY + "while True: print(0.5)", draws=10**12)
    next(stream.batches)
    stream.batches.close()
    assert_family_is_gone(tmp_path)


def test_another_thread_can_stop_it(start, tmp_path):
    stop = threading.Event()
    stream = start(FAMILY + "print('0.5\\n' * 500, flush=True); time.sleep(600)", stop=stop)
    next(stream.batches)
    threading.Timer(0.1, stop.set).start()
    with pytest.raises(DrawcheckError, match="was stopped"):
        values(stream)
    assert_family_is_gone(tmp_path)


def run(command, cwd=None):
    options = {"seed": 7, "draws": 2, "timeout": 60, "integers": False, "width": None}
    return values(run_command(command, Reading(), cwd=cwd, **options))


def test_a_string_is_split_as_a_shell_would_but_not_expanded():
    assert run("printf '%s ; %s' {seed}.5 {n}.5").tolist() == [7.5, 2.5]
    with pytest.raises(InputError, match=r"'\$HOME' is not a number"):
        run("echo 0.5 $HOME 0.25")


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("", "empty"),
        ("echo 'a", "Cannot split"),
        ("echo 1 | head", "without a shell"),
        ("./absent {n}", "not found"),
        ("my-sampler", r"Write \./my-sampler"),
        ("./my-sampler", "Make it executable"),
    ],
)
def test_a_command_that_cannot_run_says_why(tmp_path, command, message):
    (tmp_path / "my-sampler").touch()
    with pytest.raises(InputError, match=message):
        run(command, tmp_path)
