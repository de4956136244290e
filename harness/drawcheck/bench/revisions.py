"""The two sides of the gate, each a copy of the repository."""

import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from drawcheck.bench import git
from drawcheck.errors import InputError, explain


@dataclass(frozen=True)
class Side:
    """`tree` is a copy of the repository at `root`. The user stands in its folder `here`."""

    label: str
    root: Path
    tree: Path
    here: Path


@contextmanager
def sides(folder: Path, revision: str, build: str | None = None) -> Iterator[tuple[Side, Side]]:
    """Copies of the revision, and of the files as they are now. Neither has a compiled cache."""
    root = git.root_of(folder)
    commit, here = git.commit_of(root, revision), folder.resolve().relative_to(root)
    with tempfile.TemporaryDirectory(prefix="drawcheck-") as scratch:
        old = Side(commit, root, Path(scratch, "old").resolve(), here)
        new = Side("the working tree", root, Path(scratch, "new").resolve(), here)
        git.export_commit(root, commit, old.tree)
        git.export_files(root, new.tree)
        if build:
            _build(old, build)
            _build(new, build)
        yield old, new


def _build(each: Side, command: str) -> None:
    try:
        subprocess.run(
            shlex.split(command), cwd=each.tree / each.here, stdout=sys.__stderr__, check=True
        )
    except (OSError, ValueError, IndexError, subprocess.CalledProcessError) as error:
        raise InputError(f"--build failed in {each.label} ({explain(error)}).") from None
