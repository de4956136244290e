"""The built wheel holds all that a run needs."""

import json
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_a_run_works_from_the_wheel(tmp_path):
    site = tmp_path / "site"
    flags = ["--no-deps", "--no-build-isolation", "--no-index", "--no-compile", "--target", site]
    subprocess.run([sys.executable, "-m", "pip", "install", *flags, ROOT], check=True)

    def python(*arguments):
        env = os.environ | {"PYTHONPATH": str(site)}
        command = [sys.executable, *arguments]
        return subprocess.check_output(command, cwd=tmp_path, env=env, text=True)

    assert Path(python("-c", "import drawcheck as d; print(d.__file__)")).is_relative_to(site)
    flags = ["--draws", "1e5", "--seed", "1", "--workers", "1", "--no-probe", "--json"]
    (result,) = json.loads(python("-m", "drawcheck", "run", "normal/numpy", *flags))["results"]
    assert result["verdict"] == "pass"
    assert "normal/numpy" in (tmp_path / "reports/latest/index.html").read_text()
