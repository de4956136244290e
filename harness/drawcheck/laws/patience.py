"""A time limit on each call of a law's own code, which may hang."""

import ctypes
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from functools import partial
from typing import Any

from drawcheck.errors import DrawcheckError

_seconds: ContextVar[float | None] = ContextVar("seconds", default=None)
# In a fork, what takes the place of the thread: it is given a call, and returns its answer.
watcher: ContextVar[Callable[..., Any] | None] = ContextVar("watcher", default=None)


class LawHung(DrawcheckError):
    """A call of a law's own code ran out of time."""


def hung(text: str, most: float) -> LawHung:
    return LawHung(
        f"The law {text} did not answer within the timeout of {most:g} s. This is no fault of the"
        " sampler. If it is only slow, raise the timeout."
    )


@contextmanager
def limit(most: float | None) -> Iterator[None]:
    token = _seconds.set(most)
    try:
        yield
    finally:
        _seconds.reset(token)


def seconds() -> float | None:
    return _seconds.get()


def guard(frozen: object, text: str, *names: str) -> None:
    """Put those of an object's fields that hold the code of the law `text` under the limit."""
    for name in names:
        if function := getattr(frozen, name):
            object.__setattr__(frozen, name, partial(call, text, function))


def call(text: str, function: Callable[..., Any], *args: Any) -> Any:
    """`function(*args)` for the law `text`. Under a limit, on a thread that can be left behind."""
    if watch := watcher.get():
        return watch(function, *args)
    if (most := seconds()) is None:
        return function(*args)
    answer: Future[Any] = Future()
    thread = threading.Thread(target=copy_context().run, args=[_run, answer, function, args])
    thread.daemon = True
    thread.start()
    try:
        thread.join(most)
    finally:
        if not (in_time := answer.done()):  # this ends a loop in Python, if not a sleep
            ctypes.pythonapi.PyThreadState_SetAsyncExc(
                ctypes.c_ulong(thread.ident or 0), ctypes.py_object(SystemExit)
            )
    if not in_time:
        raise hung(text, most)
    if isinstance(answer.exception(), Exception):  # it may need a state of this thread's
        with limit(None):
            return function(*args)
    return answer.result()


def _run(answer: Future[Any], function: Callable[..., Any], args: tuple[Any, ...]) -> None:
    _seconds.set(None)  # the laws inside this one are already watched
    try:
        answer.set_result(function(*args))
    except BaseException as error:
        answer.set_exception(error)
