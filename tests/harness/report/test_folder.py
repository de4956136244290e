"""Writing a report never costs anyone a file."""

import json
import shutil

import pytest

from drawcheck.cli.options import Outputs
from drawcheck.cli.outputs import check_outputs, write
from drawcheck.errors import DrawcheckError, InputError
from drawcheck.report import write_report
from drawcheck.report.folder import publish


def files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def renamed(run):
    return run | {"results": [run["results"][0] | {"name": "other/one"}]}


def test_stale_pages_go_and_others_files_stay(small, tmp_path):
    write_report(small, tmp_path)
    (case,), (family,) = tmp_path.glob("pages/case-*"), tmp_path.glob("pages/family-*")
    copy = shutil.copy(case, tmp_path / "pages/keep.html")
    family.write_text("now mine")
    (tmp_path / "notes.txt").write_text("mine")
    write_report(renamed(small), tmp_path)
    assert not case.exists() and copy.exists() and family.read_text() == "now mine"
    assert (tmp_path / "notes.txt").read_text() == "mine"
    assert json.loads((tmp_path / "result.json").read_text()) == renamed(small)


def test_a_manifest_cannot_reach_outside_its_pages(small, tmp_path):
    other = write_report(small, tmp_path / "other")
    write_report(small, tmp_path / "this")
    (tmp_path / "this/.drawcheck-manifest").write_text(f"../other/index.html\n{other}\n")
    write_report(small, tmp_path / "this")
    assert other.exists()


@pytest.mark.parametrize("name", ["index.html", "result.json", "pages"])
@pytest.mark.parametrize("text", ["mine", '{"format": 1}'])
def test_anothers_file_is_never_replaced(small, tmp_path, name, text):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=f"{name}.*another folder"):
        check_outputs(Outputs(out=tmp_path))
    with pytest.raises(InputError, match=name):
        write_report(small, tmp_path)
    assert files(tmp_path) == {tmp_path / name: text.encode()}


def test_a_copy_that_lost_its_manifest_is_still_ours(small, tmp_path):
    write_report(small, tmp_path)
    (tmp_path / ".drawcheck-manifest").unlink()
    assert "other/one" in write_report(renamed(small), tmp_path).read_text("utf-8")


def test_an_interrupted_write_leaves_the_old_report_whole(small, tmp_path):
    def interrupted():
        yield "index.html", "half"
        raise KeyboardInterrupt

    write_report(small, tmp_path)
    before = files(tmp_path)
    with pytest.raises(KeyboardInterrupt):
        publish(tmp_path, renamed(small), interrupted())
    assert files(tmp_path) == before


def test_one_output_failing_does_not_lose_the_others(small, tmp_path, capsys):
    outputs = Outputs(out=tmp_path / "out", junit=tmp_path, markdown=tmp_path / "new/summary.md")
    with pytest.raises(DrawcheckError, match="cannot be written"):
        write(small, outputs)
    assert "1 passed" in outputs.markdown.read_text("utf-8")
    said = capsys.readouterr().out.splitlines()
    assert said == [f"Markdown: {outputs.markdown}", f"Report: {outputs.out / 'index.html'}"]
