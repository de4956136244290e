"""Reading the user's repository. Nothing here writes to it, or to its index."""

import os
import shutil
import subprocess
from collections.abc import Mapping
from pathlib import Path

from drawcheck.errors import DrawcheckError, InputError

# Ignored by git, but written into a package when it is installed, and imported by it.
_GENERATED = ("_version.py", "version.py")


class GitError(DrawcheckError):
    """Git refused. The message is its own."""


def git(folder: Path, *arguments: str, env: Mapping[str, str] | None = None) -> str:
    if not shutil.which("git"):
        raise DrawcheckError("`drawcheck bench` needs the program git, as asv does. Install it.")
    command = ["git", "--no-optional-locks", *arguments]
    done = subprocess.run(
        command, cwd=folder, env=env, stdin=subprocess.DEVNULL, capture_output=True
    )
    if done.returncode:
        raise GitError(f"git: {os.fsdecode(done.stderr).strip()}")
    return os.fsdecode(done.stdout).rstrip("\n")


def describe(folder: Path) -> str | None:
    """The short hash of the folder's commit, with a + if the files have changed since."""
    try:
        changed = git(folder, "status", "--porcelain", "--untracked-files=no")
        return git(folder, "rev-parse", "--short", "HEAD") + "+" * bool(changed)
    except GitError:
        return None


def root_of(folder: Path) -> Path:
    try:
        return Path(git(folder, "rev-parse", "--show-toplevel")).resolve()
    except GitError as error:
        raise InputError(
            f"--against needs a git repository. Run it inside your project's. ({error})"
        ) from None


def commit_of(root: Path, revision: str) -> str:
    """The short hash that `revision` names."""
    try:
        found = git(root, "rev-parse", "--verify", "--end-of-options", revision)
        return git(root, "rev-parse", "--verify", "--short", f"{found}^{{commit}}")
    except GitError:
        shallow = git(root, "rev-parse", "--is-shallow-repository") == "true"
        remedy = (
            "This clone is shallow: fetch that revision first."
            if shallow
            else "Give a commit, a tag or a branch, such as HEAD~1 or origin/main."
        )
        raise InputError(f"Git knows no revision {revision!r} here. {remedy}") from None


def export_commit(root: Path, commit: str, tree: Path) -> None:
    """Through an index of our own: `git archive` would leave out what is marked export-ignore."""
    tree.mkdir()
    env = os.environ | {"GIT_INDEX_FILE": f"{tree}.index"}
    settings = [
        "core.splitIndex=false",
        "core.sparseCheckout=false",
        f"core.hooksPath={os.devnull}",
    ]
    plain = [word for setting in settings for word in ("-c", setting)]
    git(root, *plain, "read-tree", commit, env=env)
    git(root, *plain, "checkout-index", "--all", f"--prefix={tree}/", env=env)
    _finish(root, tree)


def export_files(root: Path, tree: Path) -> None:
    """The files as they are now, committed or not, but for those that git ignores."""
    tree.mkdir()
    for name in _listed(root, "--cached", "--others"):
        source = root / name
        if (source.is_file() or source.is_symlink()) and "site-packages" not in name.parts:
            (tree / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(source, tree / name, follow_symlinks=False)
    _finish(root, tree)


def _finish(root: Path, tree: Path) -> None:
    for cache in list(tree.rglob("__pycache__")):  # each side compiles its own code
        shutil.rmtree(cache, ignore_errors=True)
    for name in _listed(root, "--others", "--ignored", "--directory"):
        if name.name in _GENERATED and (tree / name).parent.is_dir() and not (tree / name).exists():
            shutil.copy(root / name, tree / name)


def _listed(root: Path, *kinds: str) -> set[Path]:
    names = git(root, "ls-files", "-z", "--exclude-standard", *kinds).split("\0")
    return {Path(name) for name in names if name}
