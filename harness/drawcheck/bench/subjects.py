"""What `bench` measures: samplers at their params, under keys that hold from run to run."""

import re
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

from drawcheck import registry
from drawcheck.errors import InputError, nearest
from drawcheck.registry import Generator, Params
from drawcheck.result import label
from drawcheck.sources.sampler import Function, from_target
from drawcheck.sources.target import is_target


@dataclass(frozen=True)
class Subject:
    name: str
    params: Params
    make: Callable[[], Function]
    generator: Generator | None = None

    @cached_property
    def key(self) -> str:
        """Its label, and a checksum of the params if the label does not show them whole."""
        shown = _without_addresses(label(self.name, self.params))
        if "..." not in shown and " entries" not in shown:
            return shown
        whole = [v.tolist() if hasattr(v, "tolist") else v for v in self.params.values()]
        return f"{shown} #{zlib.crc32(_without_addresses(ascii(whole)).encode()):08x}"

    @property
    def counted(self) -> bool:
        claims = self.generator and (self.generator.rejection_constant, self.generator.iterations)
        return any(claim is not None for claim in claims or ())


def select(
    names: Sequence[str], params: Params, folder: Path, *, usual: bool = False
) -> dict[str, Subject]:
    """By key, in a fixed order. A known flaw is left out unless it is named in full.

    With no names, all that is registered. With `usual`, each generator's first set of params.
    """
    functions = [name for name in names if is_target(name)]
    patterns = [name for name in names if name not in functions]
    chosen = registry.select(patterns) if patterns or not functions else []
    generators = [g for g in chosen if not g.flaw or g.name in patterns]
    known = {name for generator in generators for name in generator.accepted}
    for name in () if functions else params.keys() - known:
        raise InputError(f"No selected generator has a param {name!r}.{nearest(name, known)}")
    subjects = [
        *(subject for generator in generators for subject in _of(generator, params, usual)),
        *(Subject(text, params, from_target(text, params, folder).make) for text in functions),
    ]
    return {subject.key: subject for subject in subjects}


def _of(generator: Generator, given: Params, usual: bool) -> Iterator[Subject]:
    own = {name: value for name, value in given.items() if name in generator.accepted}
    for params in [generator.complete(own)] if own or usual else generator.params:
        yield Subject(generator.name, params, partial(generator.bind, params), generator)


def _without_addresses(text: str) -> str:
    return re.sub(r" at 0x[0-9a-f]*", "", text)
