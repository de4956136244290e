"""A program's output as a stream of draws."""

import os
import re
import selectors
import shlex
import signal
import subprocess
import threading
import time
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, suppress
from pathlib import Path

from drawcheck.errors import DrawcheckError, InputError
from drawcheck.sources.files.chunks import CHUNK
from drawcheck.sources.files.formats import read_bytes
from drawcheck.sources.files.request import Request
from drawcheck.sources.reading import Reading
from drawcheck.sources.stream import Batch, Stream

_POLL = 0.05  # seconds between looks at the clock and the stop event
_GRACE = 1.0  # seconds that a program may go on printing once it has given enough
_STDERR_KEPT = 2000  # bytes
_SHELL_WORDS = {"|", "||", "&&", ";", "<", ">", ">>", "2>", "2>&1", "&"}


def run_command(
    command: str | Sequence[str],
    reading: Reading,
    *,
    seed: int,
    draws: int,
    timeout: float | None,
    integers: bool,
    width: int | None,
    cwd: Path | None = None,
    stop: threading.Event | None = None,
) -> Stream:
    """Stream exactly `draws` draws from one run of `command`, with {seed} and {n} filled in.

    The program starts when the first batch is asked for. `timeout` is the longest that it may be
    silent. Setting `stop`, from any thread, ends it with a DrawcheckError.
    """
    template = _words(command)
    words = [word.replace("{seed}", str(seed)).replace("{n}", str(draws)) for word in template]

    def batches() -> Generator[Batch, None, None]:
        request = Request(f"the output of `{shlex.join(words)}`", reading, integers, width, stream)
        with closing(_Program(words, cwd, timeout, stop)) as program:
            yield from _exactly(draws, program, request)

    stream = Stream(batches())
    return stream


def _words(command: str | Sequence[str]) -> list[str]:
    if os.name != "posix":
        raise InputError("--command needs Linux or macOS. Pipe the draws to `drawcheck check -`.")
    try:
        words = shlex.split(command) if isinstance(command, str) else list(map(str, command))
    except ValueError as error:
        raise InputError(f"Cannot split the command {command!r} into words: {error}.") from None
    if not words:
        raise InputError('The command is empty. Give one such as "./sampler {seed} {n}".')
    if isinstance(command, str):
        # Only an operator outside quotes was meant for a shell.
        bare = re.sub(r"""\\.|'[^']*'|"(\\.|[^"\\])*\"""", "_", command, flags=re.DOTALL).split()
        if operators := _SHELL_WORDS.intersection(bare):
            raise InputError(
                f"The command is run without a shell, so {min(operators)!r} would only be an "
                f"argument. Quote it if it is one, or write: sh -c {shlex.quote(command)}"
            )
    return words


def _exactly(draws: int, program: "_Program", request: Request) -> Iterator[Batch]:
    left = draws
    try:
        with closing(read_bytes(program.output(), request)) as batches:
            for values, counts in batches:
                if len(values) >= left:
                    # Before the last batch, as the reader need not come back after it.
                    program.finish()
                    if counts is not None:
                        counts = counts[: -(-left * len(counts) // len(values))]
                    yield values[:left], counts
                    return
                left -= len(values)
                yield values, counts
    except InputError as error:
        if not program.printed:
            raise program.error("printed nothing. It must write to standard output.") from None
        raise InputError(f"{error}{program.stderr()}") from None
    raise program.error(
        f"ended after {draws - left:,} of {draws:,} draws ({request.stream.origin}). Pass it {{n}} "
        "and have it print that many, or ask for fewer with --draws."
    )


class _Program:
    """A running program, in a process group of its own so that all it starts can be ended."""

    def __init__(
        self,
        words: list[str],
        cwd: Path | None,
        timeout: float | None,
        stop: threading.Event | None,
    ) -> None:
        self.printed = False
        self._name = f"`{shlex.join(words)}`"
        self._timeout, self._stop = timeout, stop
        self._stderr = b""
        self._pipes = selectors.PollSelector()
        try:
            self._process = subprocess.Popen(
                words,
                cwd=cwd,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                start_new_session=True,
            )
        except (OSError, ValueError) as error:
            raise InputError(f"Cannot run {self._name}: {_why(words[0], cwd, error)}") from None
        for pipe in (self._process.stdout, self._process.stderr):
            assert pipe is not None
            self._pipes.register(pipe, selectors.EVENT_READ)

    def output(self) -> Iterator[bytes]:
        while chunk := self._read():
            self.printed = True
            yield chunk

    def _read(self) -> bytes:
        """The next output, or nothing once the program has ended well."""
        started = time.monotonic()
        while True:
            if self._stop and self._stop.is_set():
                raise DrawcheckError(f"{self._name} was stopped.")
            status = self._process.poll()
            if chunk := self._poll():
                return chunk
            silent = time.monotonic() - started
            # Something that the program left running may hold its pipes open.
            if status is not None and (not self._pipes.get_map() or silent > _GRACE):
                if status:
                    raise self.error(_ending(status))
                return b""
            if status is None and self._timeout is not None and silent > self._timeout:
                raise self.error(
                    f"neither printed nor ended for {self._timeout:g} s, and was stopped. If it is "
                    "only slow, raise --timeout."
                )

    def _poll(self) -> bytes:
        output = b""
        for key, _ in self._pipes.select(_POLL if self._pipes.get_map() else _POLL / 10):
            data = os.read(key.fd, CHUNK)
            if not data:
                self._pipes.unregister(key.fileobj)
            elif key.fileobj is self._process.stdout:
                output = data
            else:
                self._stderr = (self._stderr + data)[-_STDERR_KEPT:]
        return output

    def finish(self) -> None:
        """See how the program ends, unless it goes on printing."""
        started, surplus = time.monotonic(), 0
        while surplus < 16 * CHUNK and (chunk := self._read()):
            surplus += len(chunk)
            if time.monotonic() - started > _GRACE:
                return

    def stderr(self) -> str:
        lines = self._stderr.decode(errors="replace").strip().splitlines()[-12:]
        return "\nIts standard error ended:\n  " + "\n  ".join(lines) if lines else ""

    def error(self, problem: str) -> DrawcheckError:
        return DrawcheckError(f"{self._name} {problem}{self.stderr()}")

    def close(self) -> None:
        with suppress(ProcessLookupError, PermissionError):  # macOS gives the latter for zombies
            os.killpg(self._process.pid, signal.SIGKILL)
        self._pipes.close()
        with self._process:  # closes the pipes, and waits
            pass


def _why(program: str, cwd: Path | None, error: Exception) -> str:
    if isinstance(error, FileNotFoundError):
        if cwd and not cwd.is_dir():
            return f"there is no folder {cwd}."
        if "/" not in program and Path(cwd or "", program).is_file():
            return f"{program} is not on the PATH. Write ./{program} for the one in this folder."
        return f"{program} was not found. Check its path, and that it is built."
    return (
        f"{getattr(error, 'strerror', error)}. Make it executable, or name its interpreter first."
    )


def _ending(status: int) -> str:
    if status > 0:
        return f"exited with status {status}."
    return f"was killed by signal {-status} ({signal.strsignal(-status)})."
