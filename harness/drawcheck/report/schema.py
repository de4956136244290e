"""Format 1 of `result.json`, as far as its views rely on it. docs/reports.md gives the meanings."""

from typing import Any

from drawcheck.report.captions import CAPTIONS
from drawcheck.report.shapes import OrNull, Ruled


def _numbers(names: str) -> dict[str, Any]:
    return {f"{name}?": float for name in names.split()}


def _in_step(shape: dict[str, Any]) -> Ruled:
    """An object whose lists of numbers are of one length. Bins have one edge more."""
    names = [name for name, inner in shape.items() if inner == [float]]
    return Ruled(
        shape,
        lambda found: len({len(found[name]) - (name == "edges") for name in names}) == 1,
        f"has {', '.join(names)} of lengths that do not match",
    )


_VERDICT = {"pass", "fail", "inconclusive", "error"}
_TICKS = [
    Ruled(
        list,
        lambda tick: list(map(type, tick)) in ([float, str], [int, str]),
        "should be a position and a label",
    )
]
_POINT = Ruled([float], lambda point: len(point) == 3, "should be three numbers")
_RANGE = Ruled([int], lambda ends: len(ends) == 2, "should be two numbers")
_RESIDUALS = {"edges": [float], "residuals": [float], "limit": float, "ticks?": OrNull(_TICKS)}
_COUNTS = {"seen": [float], "expected": [float]}
_FORMS = {
    "histogram": _in_step(_RESIDUALS | _COUNTS | {"scale?": str, "marked?": [_RANGE]}),
    "residuals": _in_step(_RESIDUALS | {"marked?": [_RANGE]}),
    "tail": _in_step(_COUNTS | {"low": [float], "high": [float], "ticks": _TICKS}),
    "cdf_gap": _in_step(
        {"probabilities": [float], "gaps": [float], "margin": float, "ticks": _TICKS}
    ),
    "running_mean": _in_step({"counts": [float], "means": [float], "reach": [float]}),
    "repeats": _in_step({"first": [float], "again": [float]}),
    "strays": {"*": int},
    "grid": {"residuals": [[float]], "limit": float, "rows": _TICKS, "columns": _TICKS},
}

RESULT = {
    "name": str,
    "verdict": _VERDICT,
    **dict.fromkeys(("law?", "flaw?", "replay?"), str),
    **_numbers("alpha bound"),
    "params?": dict,
    "draws?": int,
    "seed?": int,
    "stopped_early?": bool,
    "expect_flaw?": bool,
    "explanation?": [str],
    "checks?": [{"name": str, "passed": bool, "message": str, **_numbers("p_value threshold")}],
    "warnings?": [{"message": str}],
    "iterations?": {"group?": int, **_numbers("theory mean low high")},
    "generator?": {"package?": str, "description?": str, "source?": str},
    "figures?": {"leading?": [str], **{f"{k}?": _FORMS[c.form] for k, c in CAPTIONS.items()}},
}

PERIOD = {
    "name": str,
    "summary": str,
    "at_least": int,
    **dict.fromkeys(("period?", "a?", "c?", "m?", "seed?"), int),
    "origin?": str,
    "verdict?": _VERDICT,
    "message?": str,
    "reasons?": [str],
    "low_bits?": [{"bits": int, "period": int}],
    "variates?": [{"method": str, "variates": int}],
    "spectral?": [{"dimension": int, "planes": int, "gap": float, "merit": float, "rating": str}],
    "lattice?": {"vector": _POINT, "planes": int, "points": [_POINT]},
}

_TIMED = {
    "name": str,
    "verdict": _VERDICT,
    **_numbers("seconds_per_draw ratio ratio_low ratio_high"),
}
_COMPARISON = {
    "family": str,
    "params?": dict,
    "fastest": [str],
    "advice?": str,
    "variants": [_TIMED | _numbers("setup_seconds iterations_per_draw uniforms_per_draw")],
}
_SWEEP = Ruled(
    {
        "family": str,
        "params?": dict,
        "param": str,
        "values": [float],
        "lines": [{"name": str, "seconds_per_draw": [OrNull(float)]}],
        "crossings?": [{"value": float, "before": str, "after": str}],
    },
    lambda sweep: all(len(x["seconds_per_draw"]) == len(sweep["values"]) for x in sweep["lines"]),
    "has a line that lacks one time for each value",
)
_SERIES = {
    "benchmark": str,
    "name": str,
    "params?": dict,
    "unit?": str,
    "machine?": str,
    "points": [{"label": str, "date?": str, **_numbers("value low high")}],
}
_CHANGE = _TIMED | {"params": dict, "message": str, "seconds_before?": float}

ORIGIN = {
    "seed?": int,
    "alpha?": float,
    "command?": str,
    "created?": str,
    "environment?": {"cores?": int},
}
LISTS = {
    "results": [RESULT],
    "periods?": [PERIOD],
    "comparisons?": [_COMPARISON],
    "sweeps?": [_SWEEP],
    "history?": [_SERIES],
    "changes?": [_CHANGE],
    "problems?": [str],
}
RUN = ORIGIN | LISTS | {"runs?": [ORIGIN]}
