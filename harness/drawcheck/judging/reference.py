"""Drawing from a reference, or reading it, to make a law of it."""

import math
import threading
from collections.abc import Iterator, Mapping
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from drawcheck import registry
from drawcheck.arrays import Array
from drawcheck.catalogue.like import Like
from drawcheck.errors import DrawcheckError, InputError, explain, locate
from drawcheck.judging.case import Case, make_case
from drawcheck.laws import patience
from drawcheck.running import seeding
from drawcheck.running.tasks import Shape
from drawcheck.sources import sampler, target
from drawcheck.sources.data import File, Program, Values, Wanted
from drawcheck.sources.fit import OF_REFERENCE
from drawcheck.sources.output import numbers
from drawcheck.sources.sampler import Function, Sampler
from drawcheck.tally.views import Views
from drawcheck.vectors import params
from drawcheck.vectors.law import VectorLaw
from drawcheck.views import reference
from drawcheck.views.sample import Sample

_STREAM = 2**31  # of the seed's children, one that no sampler of the case gets
_PEEK = 7  # draws that show their shape
_PILOT_SHARE, _PILOT_ITEMS = 10, 2**18
_LEAST = 2 * _PILOT_SHARE
_USUAL_ITEMS = 10**7
_STORED_ITEMS = 2**27  # read of a file at most, as they are held in memory
_WHAT = "The reference gave"


def law(given: Like, case: Case) -> VectorLaw:
    found = _Reference(given, _opened(given, case), case)
    if found.shape:
        params.limited(math.prod(found.shape))
    return VectorLaw(found.shape, found.views, False, repr(given), given.name is not None)


def _opened(given: Like, case: Case) -> Case:
    """The reference as a case of its own, whose law goes unused."""
    source, shared = given.source, dict(case.params)
    if given.path:
        source = File(given.path, given.reading)
    elif given.is_program:
        source = Program(source, given.reading, given.folder)
    elif isinstance(source, str) and target.is_target(source):
        chosen = shared if given.params is None else given.params
        source = sampler.from_target(source, chosen, given.folder)
    elif isinstance(source, str):
        try:
            source = registry.find(source)
        except InputError as error:
            hint = "Give a law without like (--law)." if "(" in source else error
            raise InputError(f"The reference {source!r} is no file or program. {hint}") from None
        shared = {name: value for name, value in shared.items() if name in source.accepted}
    stored = isinstance(source, File | Program)
    chosen = shared if given.params is None else given.params
    return make_case(source, "norm", params=chosen, reading=None if stored else given.reading)


@dataclass(frozen=True)
class _Reference:
    given: Like
    own: Case
    judged: Case

    @cached_property
    def function(self) -> Function:
        assert isinstance(self.own.source, Sampler)
        return self.own.source.make()

    @cached_property
    def shape(self) -> tuple[int, ...]:
        if isinstance(self.own.source, Sampler):
            return _shape(self._call(np.random.default_rng(0), _PEEK))
        row = _stored_shape(self.own.source)
        if isinstance(self.own.source, Values) or row == ():
            return row or ()
        # Several values on a line may be one draw or several, so the other source decides.
        other = self.judged.source
        if isinstance(other, Sampler):
            return _Reference(Like(self.judged.name), self.judged, self.judged).shape
        theirs = _stored_shape(other)
        if isinstance(other, Values) or row is None:
            return theirs or ()
        return row if theirs is None or math.prod(theirs) == math.prod(row) else ()

    def views(self, sample: Sample) -> Views:
        rng = np.random.default_rng(np.random.SeedSequence(sample.seed, spawn_key=[_STREAM]))
        shape = Shape(False, self.shape, False)
        width = shape.width or 1
        # Against a short file, more draws of the reference come cheap and add power.
        usual = min(max(10 * sample.size, 10**5), max(_USUAL_ITEMS // width, 1000))
        draws = self.given.draws or sample.asked or usual
        most = max(_PILOT_ITEMS // width, 1024)
        if isinstance(self.own.source, Sampler):
            drawn = self._drawn(rng, draws, shape, most)
        else:
            drawn = _held_out(self._rows(self._read(rng, draws, shape)), rng, most)
        return reference.views(repr(self.given), self.shape, drawn, sample)

    def _call(self, rng: np.random.Generator, size: int) -> Array:
        def call() -> Any:
            with seeding.seeded(seeding.loaded(), rng):
                return self.function(rng, size)

        try:
            drawn = patience.call(repr(self.given), call)
        except patience.LawHung:
            raise
        except DrawcheckError as error:
            raise InputError(f"In the reference {self.given!r}: {error}") from error
        except Exception as error:
            locate(error)
            raise InputError(f"The reference {self.given!r} raised {explain(error)}") from error
        return numbers(drawn[0] if self.own.counted else drawn, _WHAT)

    def _drawn(
        self, rng: np.random.Generator, draws: int, shape: Shape, most: int
    ) -> reference.Drawn:
        def chunks(total: int) -> Iterator[Array]:
            for start in range(0, total, shape.chunk):
                size = min(shape.chunk, total - start)
                if not len(values := np.atleast_1d(self._call(rng.spawn(1)[0], size))):
                    return
                yield self._rows(values[:size]).copy()

        # An iterator may end at any time, so the pilot is taken from what there is.
        first = max(min(draws, _PILOT_SHARE * most), _LEAST)
        head = _held_out(np.concatenate([*chunks(first)] or [np.empty((0, 1))]), rng, most)
        rest = chunks(draws - first + (0 if self.given.draws else len(head.pilot)))
        return reference.Drawn(head.pilot, head.shown, chain(head.chunks, rest))

    def _read(self, rng: np.random.Generator, draws: int, shape: Shape) -> Array:
        source = self.own.source
        assert not isinstance(source, Sampler)
        most = self.given.draws or _STORED_ITEMS // (shape.width or 1)
        stream = source.open(_wanted(shape.width, draws, int(rng.integers(2**31))))
        parts = []
        with closing(stream.batches):
            for values, times in stream.batches:
                is_table = stream.frequencies and times is not None
                parts.append(np.repeat(values, np.asarray(times, int), 0) if is_table else values)
                if sum(map(len, parts)) >= most:
                    break
        return np.concatenate(parts)[:most]

    def _rows(self, values: Array) -> Array:
        if _shape(values) not in (self.shape, (math.prod(self.shape),)):
            raise InputError(f"{_WHAT} draws of shape {self.shape}, and then of {_shape(values)}.")
        if np.isnan(values).any():
            raise InputError(
                f"{_WHAT} NaN, so it cannot judge draws. This is no fault of the sampler."
            )
        return values.reshape(len(values), math.prod(self.shape))


def _stored_shape(source: Values | File | Program) -> tuple[int, ...] | None:
    """Of an array's draws, or of a file's rows. None for what cannot be read twice."""
    if isinstance(source, Values):
        return () if isinstance(source.given, Mapping) else _shape(numbers(source.given, _WHAT))
    if isinstance(source, File) and (str(source.path) == "-" or source.path.is_fifo()):
        return None
    stream = source.open(_wanted(None, _LEAST, 0))
    with closing(stream.batches), suppress(InputError):  # it is raised again on reading
        next(stream.batches)
    return stream.row


def _wanted(width: int | None, draws: int, seed: int) -> Wanted:
    fit = None if width else OF_REFERENCE
    return Wanted(False, width, False, draws, seed, patience.seconds(), threading.Event(), fit)


def _shape(values: Array) -> tuple[int, ...]:
    if not values.ndim:
        raise InputError(f"{_WHAT} one number, where many draws are needed.")
    return values.shape[1:] if math.prod(values.shape[1:]) > 1 else ()


def _held_out(rows: Array, rng: np.random.Generator, most: int) -> reference.Drawn:
    """The pilot is picked at random, as a stored sample may be sorted."""
    if len(rows) < _LEAST:
        raise InputError(f"The reference has only {len(rows)} draws. Give it 1,000 or more.")
    held = np.zeros(len(rows), bool)
    held[rng.choice(len(rows), min(len(rows) // _PILOT_SHARE, most), replace=False)] = True
    step = Shape(False, rows.shape[1:], False).chunk
    chunks = (rows[at : at + step][~held[at : at + step]] for at in range(0, len(rows), step))
    return reference.Drawn(rows[held], rows[:: -(-len(rows) // step)], chunks)
