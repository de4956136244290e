"""Which plots a page shows, and in what order."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from drawcheck.report.captions import CAPTIONS, SCALES, STRAYS
from drawcheck.report.plots import counts, grids
from drawcheck.report.wording import clip
from drawcheck.run import Record

_FORMS = {
    "histogram": counts.histogram,
    "residuals": counts.residuals,
    "tail": counts.tail,
    "cdf_gap": counts.cdf_gap,
    "running_mean": counts.running_mean,
    "strays": counts.strays,
    "repeats": counts.repeats,
    "grid": grids.grid,
}
_LARGEST = 150_000  # bytes of one plot


@dataclass(frozen=True)
class Plot:
    title: str
    reading: str
    draw: Callable[[], str]  # gives nothing if there is nothing to show

    def svg(self) -> str | None:
        """None if the numbers make no sense: one spoilt plot must not cost the whole report."""
        try:
            with np.errstate(all="ignore"):
                found = self.draw()
        except (ArithmeticError, LookupError, ValueError):
            return None
        return found if len(found) <= _LARGEST else None


def of_case(entry: Record) -> tuple[list[Plot], list[Plot]]:
    """The plots that bear on the finding, best first, and the others."""
    figures = entry.get("figures") or {}
    names = [name for name in CAPTIONS if figures.get(name)]
    blamed = figures.get("leading") or ()
    first = [name for check in blamed for name in names if check in CAPTIONS[name].checks.split()]
    first = list(dict.fromkeys(first)) or names
    plots = dict(_plots(entry, names))
    return [plots[name] for name in first], [plots[name] for name in names if name not in first]


def _plots(entry: Record, names: list[str]) -> Iterator[tuple[str, Plot]]:
    for name in names:
        caption, figure = CAPTIONS[name], _completed(entry, name)
        fields = {
            "first": clip(figure.get("first"), 100),
            "lag": figure.get("lag"),
            "noun": "value" if "shape" in names else "row",
            "place": f" at position {figure['position']}" if figure.get("position") else "",
            "scale": SCALES.get(figure.get("scale", ""), ""),
        }
        draw = partial(_FORMS[caption.form], figure, caption.x.format(**fields), caption.y)
        yield name, Plot(caption.title.format(**fields), caption.reading.format(**fields), draw)


def _completed(entry: Record, name: str) -> dict[str, Any]:
    """A figure, with what its plot needs from the rest of the entry."""
    figure = entry["figures"][name]
    if name == "strays":
        valid = max((entry.get("draws") or 0) - sum(figure.values()), 0)
        return {"bars": {"valid": valid} | {STRAYS.get(k, k): n for k, n in figure.items()}}
    if name == "mean":
        theory = (entry.get("iterations") or {}).get("theory")
        return {**figure, "theory": np.nan if theory is None else theory}
    return dict(figure)
