import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest


class Project:
    """A git repository that holds a plugin, with the metadata that an editable install leaves."""

    def __init__(self, folder):
        self.root, self.site, self.home = folder / "project", folder / "site", folder / "home"
        self.home.mkdir()
        self.root.mkdir()
        self.git("init", "-q")
        about = self.site / "acme-1.0.dist-info"
        about.mkdir(parents=True)
        (about / "METADATA").write_text("Metadata-Version: 2.1\nName: acme\nVersion: 1.0\n")
        (about / "entry_points.txt").write_text("[drawcheck.generators]\nacme = acme\n")
        self.path = [self.site, self.root / "src"]

    def write(self, name, text):
        path = Path(self.root, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)

    def git(self, *arguments):
        who = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        command = ["git", *who, "-c", "commit.gpgsign=false", *arguments]
        return subprocess.check_output(command, cwd=self.root, text=True).strip()

    def commit(self):
        self.git("add", ".")
        self.git("commit", "-qm", "Change")
        return self.git("rev-parse", "--short", "HEAD")

    def git_state(self):
        files = sorted(path for path in (self.root / ".git").rglob("*") if path.is_file())
        status = self.git("--no-optional-locks", "status", "--porcelain")
        return status, {path: path.read_bytes() for path in files}

    def python(self, *arguments):
        env = {
            "PYTHONPATH": os.pathsep.join(map(str, self.path)),
            "HOME": str(self.home),
            "MPLCONFIGDIR": os.environ.get("MPLCONFIGDIR", str(Path.home() / ".cache/matplotlib")),
        }
        done = subprocess.run(
            [sys.executable, *arguments],
            cwd=self.root,
            env=os.environ | env,
            capture_output=True,
            text=True,
            timeout=300,
        )
        assert "Traceback" not in done.stderr, done.stderr
        return done

    def drawcheck(self, line):
        return self.python("-m", "drawcheck", *shlex.split(line))


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path)
