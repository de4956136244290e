import json
from pathlib import Path

import pytest

# As release 0.1 wrote it. Never make it again: every later release must open it.
FORMAT_1 = Path(__file__).with_name("format-1.json")
AWKWARD = '<script>alert(1)</script> & "$x^$" {{ 7*7 }} 正态分布'


@pytest.fixture(scope="session")
def stored():
    return FORMAT_1


@pytest.fixture
def run():
    return json.loads(FORMAT_1.read_text())


@pytest.fixture
def small(run):
    """One result with no plots, for tests that are not about what pages show."""
    return {key: run[key] for key in ("format", "seed", "alpha", "environment")} | {
        "results": [run["results"][0] | {"figures": {}}]
    }


@pytest.fixture(scope="session")
def awkward():
    """Some text, and a run that has it wherever a user's text can stand."""
    run, name = json.loads(FORMAT_1.read_text()), f"{AWKWARD}/{AWKWARD}"
    result = run["results"][0]
    result |= {"name": name, "law": AWKWARD, "params": {AWKWARD: "$正"}, "replay": AWKWARD * 9}
    result |= {"explanation": [AWKWARD, "x" * 900], "warnings": [{"message": AWKWARD}]}
    result["generator"] = dict.fromkeys(("package", "description", "source"), AWKWARD)
    result["figures"]["shape"]["ticks"] = [[0, "<b>$正$&\x00"]]
    run["results"] = [result]
    for record in (*run["comparisons"], *run["sweeps"]):
        record |= {"family": AWKWARD, "advice": AWKWARD, "param": AWKWARD}
        for part in record.get("variants") or record["lines"]:
            part["name"] = name
    for record in (*run["history"], *run["periods"], *run["changes"]):
        record["name"] = name
    return AWKWARD, run | {"command": AWKWARD + "\ud800", "problems": [AWKWARD]}
