"""`drawcheck bench` on a scratch plugin, through real asv and real git."""

import json
import shutil

import pytest

from drawcheck.bench import history
from drawcheck.cli import app
from drawcheck.errors import InputError

PLUGIN = """
import time
from drawcheck import register
from acme.cost import SECONDS

@register("flat/acme", law="uniform()", rejection_constant=2)
def flat(rng, size):
    time.sleep(size * SECONDS)
    return rng.random(size), rng.geometric(0.5, size)

@register("broken/acme", law="uniform()")
def broken(rng, size):
    raise RuntimeError("out of order")
"""


def plant(project, seconds):
    project.write(".gitignore", "__pycache__/\n")
    project.write("src/acme/__init__.py", PLUGIN)
    project.write("src/acme/cost.py", f"SECONDS = {seconds}\n")


def test_history_over_two_commits_is_read_back(project):
    plant(project, 0)
    first = project.commit()
    assert project.drawcheck("bench flat --seconds 0.05").returncode == 0
    plant(project, 1e-5)
    second, state = project.commit(), project.git_state()
    (earlier,) = (project.root / ".drawcheck/history").iterdir()
    foreign = json.loads(earlier.read_text()) | {"machine": "Cray-1"}
    earlier.with_name("foreign.json").write_text(json.dumps(foreign))

    done = project.drawcheck("bench flat broken --seconds 0.05 --json")

    assert done.returncode == 2
    assert "broken/acme failed. RuntimeError: out of order" in done.stderr
    assert "1 run from another machine (Cray-1)" in done.stderr
    lines = {
        line["benchmark"]: line["points"]
        for line in json.loads(done.stdout)["history"]
        if line["machine"] != "Cray-1"
    }
    before, after = lines["time_per_draw"]
    assert (before["label"], after["label"]) == (first, second)
    assert before["value"] < 1e-6 and 1e-5 <= after["low"] <= after["value"] <= after["high"]
    assert lines["iterations_per_draw"][1]["value"] == pytest.approx(2, abs=0.08)
    assert 160_000 <= lines["peakmem"][1]["value"] < 200_000  # two arrays of 10,000
    assert (project.root / ".drawcheck/report/index.html").exists()
    assert project.git_state() == state
    assert not (project.home / ".asv-machine.json").exists()


def test_format_1_is_read_and_other_files_are_passed_over(tmp_path):
    folder = tmp_path / "history"
    folder.mkdir()
    (folder / "a.json").write_text(
        '{"format":1,"date":"2026-01-02T03:04:05+00:00","label":"abc1234+","machine":"m",'
        '"environment":{},"measures":[{"benchmark":"time_per_draw","key":"f/v (n=1)","name":"f/v",'
        '"params":{"n":1},"unit":"seconds","value":2e-9,"low":1e-9,"high":null}]}'
    )
    (folder / "b.json").write_text('{"format":1,"date":"2026')
    (folder / "c.json").write_text('{"format":2}')
    runs, (damaged, newer) = history.read(tmp_path)
    (line,) = history.series(runs, ["f/v (n=1)"])
    assert [(point["label"], point["value"]) for point in line["points"]] == [("abc1234+", 2e-9)]
    assert "b.json is damaged" in damaged and "c.json is from a newer" in newer


def test_the_gate_sees_an_uncommitted_slowdown_and_changes_nothing(project):
    plant(project, 0)
    commit = project.commit()
    plant(project, 1e-5)
    state = project.git_state()
    done = project.drawcheck("bench --against HEAD --json --junit ../junit.xml")
    broken, flat = json.loads(done.stdout)["changes"]
    assert done.returncode == 1
    assert (flat["name"], flat["verdict"], flat["against"]) == ("flat/acme", "fail", commit)
    assert flat["seconds_before"] < 1e-6 < 1e-5 <= flat["seconds_per_draw"]
    assert broken["verdict"] == "error" and "out of order" in broken["message"]
    assert "speed of flat/acme" in (project.root.parent / "junit.xml").read_text()
    assert project.git_state() == state


def test_the_gate_passes_a_function_that_got_faster(project):
    project.path = []
    slow = "import time\ndef f(rng, size):\n    time.sleep(size * {})\n    return rng.random(size)"
    project.write("my.py", slow.format(1e-5))
    project.commit()
    project.write("my.py", slow.format(0))
    assert project.drawcheck("bench my.py:f --against HEAD").returncode == 0


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("--against nowhere", "no revision 'nowhere'"),
        ("--against=--all", "no revision '--all'"),
        ("--against HEAD --threshold 1.1", "as a percentage"),
        ("--against HEAD --build false", "--build failed"),
        ("--threshold 5%", "Add --against"),
    ],
)
def test_bad_input_to_the_gate_is_refused(project, monkeypatch, line, message):
    plant(project, 0)
    project.commit()
    monkeypatch.chdir(project.root)
    with pytest.raises(InputError, match=message):
        app(["bench", *line.split()])


def test_code_from_outside_the_repository_cannot_pass_the_gate(project):
    plant(project, 0)
    project.commit()
    done = project.drawcheck("bench normal --against HEAD")
    assert done.returncode == 2 and "Nothing was measured" in done.stderr


IMPORT_OLD = """
import sys
from pathlib import Path
from drawcheck.bench import git
from drawcheck.bench.redirect import Redirect

root, tree = Path.cwd().resolve(), Path(sys.argv[1]).resolve()
git.export_commit(root, "HEAD", tree)
Redirect(root, tree).install()
import acme
print(acme.AGE)
"""


@pytest.mark.parametrize(
    "install", ["editable", "copy", "venv inside", "other checkout", "moved", "namespace"]
)
def test_the_old_code_is_imported_however_the_plugin_is_installed(project, install):
    old = "" if install == "moved" else "src/"
    helper = "space/helper" if install == "namespace" else "gone"
    project.write(f"{old}acme/__init__.py", f"from {helper.replace('/', '.')} import AGE")
    project.write(f"{old}{helper}.py", "AGE = 'old'")
    project.write("tests/acme.py", "AGE = 'a test'")
    project.write(".gitattributes", "* export-ignore")
    project.commit()
    project.git("rm", "-rq", ".")
    project.write("src/acme/__init__.py", "AGE = 'new'")
    project.write("src/space/helper.py", "AGE = 'new'")
    if install in ("copy", "venv inside"):
        site = project.site if install == "copy" else project.root / ".venv/site-packages"
        shutil.copytree(project.root / "src/acme", site / "acme")
        project.path = [project.site, site]
    if install == "other checkout":
        project.path = [project.site, shutil.copytree(project.root / "src", project.home / "src")]
        (project.home / "src/gone.py").write_text("AGE = 'new'")
    done = project.python("-P", "-c", IMPORT_OLD, project.home / "old")
    assert done.stdout == "old\n"
