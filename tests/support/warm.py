"""Commands run in forks of a process that has done its imports, which take seconds each time.

A command still gets a process of its own, and so do its workers. Tests of how processes start and
end, and of what is installed, use `subprocess` instead.
"""

import multiprocessing
import os
import runpy
import shlex
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from pathlib import Path
from unittest import mock

_context = multiprocessing.get_context("forkserver")
_context.set_forkserver_preload(["warm_start"])


def drawcheck(line, folder=".", input=""):
    """Run `drawcheck LINE`."""
    return _run(runpy.run_module, ["drawcheck", *shlex.split(line)], folder, input)


def pytest(arguments, folder):
    return _run(runpy.run_module, ["pytest", *arguments], folder, "")


def python(script, folder="."):
    return _run(runpy.run_path, [script], folder, "")


def _run(start, argv, folder, input):
    with tempfile.TemporaryDirectory() as scratch:
        streams = [Path(scratch, name) for name in ("in", "out", "err")]
        for path, text in zip(streams, (input, "", ""), strict=True):
            path.write_text(text)
        child = _context.Process(target=_main, args=(start, argv, folder, streams))
        path = filter(None, [str(Path(__file__).parent), os.environ.get("PYTHONPATH")])
        with mock.patch.dict(os.environ, PYTHONPATH=os.pathsep.join(path)):  # for the preload
            child.start()
        child.join(300)
        child.kill()
        printed = (path.read_text() for path in streams[1:])
        return subprocess.CompletedProcess(argv, child.exitcode, *printed)


def _main(start, argv, folder, streams):
    global _context
    _context = multiprocessing.get_context("fork")  # for the commands that a script runs
    for fd, path in enumerate(streams):
        os.dup2(os.open(path, os.O_RDWR), fd)
    sys.stdin, sys.argv = os.fdopen(0, closefd=False), argv
    os.chdir(folder)
    stand_in = mock.Mock(Popen=_Worker, TimeoutExpired=subprocess.TimeoutExpired)
    with mock.patch("drawcheck.running.workers.subprocess", stand_in):
        start(argv[0], run_name="__main__")


class _Worker:
    """As much of `Popen` as drawcheck's workers need."""

    def __init__(self, command, **_):
        from drawcheck.running import worker

        requests, replies = os.pipe(), os.pipe()
        self.pid, self.returncode = os.fork(), None
        self.lock = threading.Lock()
        if not self.pid:
            try:
                os.setsid()
                os.dup2(requests[0], 0)
                os.dup2(replies[1], 1)
                os.close(requests[1])
                worker.serve(*command[command.index(worker.__name__) + 1 :])
            finally:
                os._exit(1)
        os.close(requests[0])
        os.close(replies[1])
        self.stdin, self.stdout = os.fdopen(requests[1], "wb"), os.fdopen(replies[0], "rb")

    def wait(self, timeout=None):
        if self.returncode is None and timeout is None:
            with suppress(ProcessLookupError):
                os.kill(self.pid, 9)  # it may not have had its own group yet, when that was killed
        with self.lock:  # a task's thread may be waiting too
            if self.returncode is None:
                self.returncode = os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
