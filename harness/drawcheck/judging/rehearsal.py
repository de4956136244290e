"""A trial of a case's law in a fork, which the kernel can end where no thread can be left behind.

That is in native code that holds Python's lock, as SciPy's does on short arrays. Nothing that the
fork works out is used, so whatever else goes wrong in it changes no result.
"""

import gc
import os
import re
import signal
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from contextvars import Context
from functools import partial
from typing import Any, NoReturn

from drawcheck.catalogue.like import Like
from drawcheck.errors import DrawcheckError
from drawcheck.judging.case import Case
from drawcheck.judging.claims import resolve
from drawcheck.judging.evidence import Setting
from drawcheck.laws import patience
from drawcheck.laws.grid import FULL, quietly, survey
from drawcheck.laws.law import Law

# These are tables, references, or formulas with no loop in them.
_SAFE_NAMES = "like|choice|norm|uniform|expon|cauchy|randint|geom|permutation"
_SAFE = re.compile(rf"\s*(\{{|({_SAFE_NAMES})\s*(\(|$))")
_MAKING = 20  # further seconds for the code that makes a law, with its imports
_ENOUGH, _PROMPT = 2, 0.2  # seconds of trial, after which a law whose calls are prompt is trusted
_LONGEST = 1e8  # seconds that every system's timer takes
_POLL = 0.002  # seconds between looks at whether the fork has ended
_STALL = 0.5  # seconds with no work done, after which it must be waiting for a thread that it lacks


def rehearse(case: Case, setting: Setting) -> None:
    """Raise `LawHung` if one call of the law's code takes the whole timeout in CPU time."""
    law, seconds = case.law, setting.timeout
    is_safe = _SAFE.match(law) if isinstance(law, str) else isinstance(law, Mapping | Like)
    if is_safe or not seconds or not hasattr(os, "fork"):
        return
    try:
        with quietly():  # Python and JAX warn of forks
            if not (pid := os.fork()):
                _try(case, seconds)
        status = _wait(pid, setting.stop)
    except OSError:  # as with too little memory
        return
    if os.waitstatus_to_exitcode(status) == -signal.SIGPROF:
        raise patience.hung(law if isinstance(law, str) else f"of {case.name}", seconds)


def _wait(pid: int, stop: threading.Event) -> int:
    try:
        while not stop.wait(_POLL):
            if (ended := os.waitpid(pid, os.WNOHANG))[0]:
                return ended[1]
        raise DrawcheckError("The run was interrupted.")
    except (DrawcheckError, KeyboardInterrupt):
        os.kill(pid, signal.SIGKILL)
        os.waitpid(pid, 0)
        raise


def _try(case: Case, seconds: float) -> NoReturn:
    with suppress(BaseException):
        gc.disable()  # the garbage is the parent's, with its files
        for stream in (0, 1, 2):
            os.dup2(os.open(os.devnull, os.O_RDWR), stream)
        for number in (signal.SIGPROF, signal.SIGALRM):
            signal.signal(number, signal.SIG_DFL)
        threading.Thread(target=_leave_if_stalled, daemon=True).start()
        patience.watcher.set(partial(_watch, seconds))
        _set_alarm(seconds + _MAKING)
        if isinstance(law := resolve(case).law, Law):
            survey(law, FULL)
    os._exit(0)


def _watch(seconds: float, function: Callable[..., Any], *args: Any) -> Any:
    start = time.process_time()
    _set_alarm(seconds)
    try:
        return Context().run(function, *args)  # in which the laws inside this one are not watched
    finally:
        if start > _ENOUGH and time.process_time() - start < _PROMPT:
            os._exit(0)
        _set_alarm(seconds + _MAKING)


def _set_alarm(work: float) -> None:
    """SIGPROF ends the process after so much CPU time, and SIGALRM ends a deadlock."""
    signal.setitimer(signal.ITIMER_PROF, min(work, _LONGEST))
    signal.setitimer(signal.ITIMER_REAL, min(4 * work + _MAKING, _LONGEST))


def _leave_if_stalled() -> None:
    work = -1.0
    while (now := time.process_time() - time.thread_time()) > work + _POLL:
        work = now
        time.sleep(_STALL)
    os._exit(0)
