"""The search: a glance at every point, more draws for each, and most for the suspicious ones.

A trial only points the way. A failure counts once a trial on fresh draws confirms it, and those
trials share the hunt's alpha. So no choice made on the way can raise the chance of a false alarm.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from typing import Any

from drawcheck.checks import ks
from drawcheck.hunting import remote, summary, trial
from drawcheck.hunting.case import HuntCase
from drawcheck.hunting.ledger import Ledger, Tried
from drawcheck.hunting.outcome import Hunt
from drawcheck.hunting.regions import Region, Walls, failing, reported
from drawcheck.hunting.shrinking import Shrinker
from drawcheck.hunting.space import Point, Space
from drawcheck.judging.case import Case
from drawcheck.judging.evidence import Setting
from drawcheck.judging.judge import judge, unjudged
from drawcheck.judging.many import Judging, share
from drawcheck.result import Result
from drawcheck.running.pickling import Pickled

DEFAULT_DRAWS = 3 * 10**8
_MOST_CONFIRMATIONS = 50
_MOST_REGIONS = 8  # to shrink, besides those of known flaws
_MAIN_SHARE = 0.45  # of the draws, for the pass over all points
_DEEPER = ((4, 0.18), (16, 0.12))  # times as many draws for the most suspicious, and their share
_SUSPICIOUS = 1e-4  # a p-value that earns more draws, for as long as there are any
_THOROUGH = 8  # one point in so many gets every check on all its draws
_RESERVE = 0.1  # of the draws, kept to confirm what the last of the others may find
_GLANCE = 2**13
_CANDIDATES = 20  # for each point, as the law may allow few
_FLAW_POINTS = 27  # in the region of each known flaw
_MOST_DEATHS = 12  # each costs the timeout, or a new process
_PROBED = 8  # points


def judging(case: Case | HuntCase) -> Judging:
    """For a run, whose cases may be of either kind."""
    if isinstance(case, HuntCase):
        return Judging(partial(search, case), partial(summary.of_error, case))
    return Judging(partial(judge, case), partial(unjudged, case))


def search(hunt: HuntCase, alpha: float, seed: int, setting: Setting) -> Hunt:
    """The result of a hunt, or after Ctrl-C what it had found. Bad input is raised."""
    task: remote.Task = Pickled(partial(trial.fit, hunt))
    space, asked = remote.start(setting.runner, task, setting.timeout).result()
    each, total = share(alpha, _MOST_CONFIRMATIONS), hunt.draws or DEFAULT_DRAWS
    count = _count(space, total)
    if asked.tolerance and not hunt.draws:
        total = math.ceil(count * ks.draws_for(asked.tolerance / 2, each) / _MAIN_SHARE)
    ledger = Ledger(hunt, space, total, each, seed, setting)
    state = _Search(ledger, count)
    try:
        state.run()
        probed = state.probe() if asked.probe else {}
    except BaseException as error:
        if not (isinstance(error, KeyboardInterrupt) or setting.stop.is_set()):
            raise
        return summary.of(ledger, state.reports, {}, alpha, interrupted=True)
    return summary.of(ledger, state.reports, probed, alpha, interrupted=False)


def _count(space: Space, total: int) -> int:
    """More draws go to more points, but mostly to more draws at each: 170 points by default."""
    count = round(total ** (1 / 3) / 4 * min(0.6 + 0.4 * len(space.axes), 2))
    lists = [len(axis.specials()) for i, axis in enumerate(space.axes) if i not in space.ranges]
    count = max([count, *lists])
    return count if space.ranges else min(count, math.prod(lists))


class _Search:
    def __init__(self, ledger: Ledger, count: int) -> None:
        self.ledger, self.space, self.count = ledger, ledger.space, count
        self.base = max(int(_MAIN_SHARE * ledger.total / count), 1)  # draws at each point
        self.reports: dict[Point, Result] = {}  # of confirmed failures
        self._thorough: set[Point] = set()
        self._shrunk: set[Point] = set()
        self._confirmations: dict[Point, int] = {}  # the draws of each point's last
        self._spent = 0  # of the confirmations

    def run(self) -> None:
        ledger = self.ledger
        glance = min(_GLANCE, max(self.base // 4, 1))
        found = ledger.sweep(self._points(), glance, "glance", self._is_promising)
        for _ in islice((t for t in found if t.verdict != "invalid"), self.count):
            pass
        found.close()
        for region in self._regions()[:1]:  # so that Ctrl-C has something to keep
            self._confirm(region[0].point)
        opened = [t for t in ledger.tried.values() if _is_open(t)]
        self._thorough = {t.point for t in opened[::_THOROUGH]}
        self._sweep(opened, self.base)
        self._pin_down()
        for times, part in _DEEPER:
            self._deepen(times * self.base, min(part * ledger.total, ledger.left / 2))
        if not self._regions():
            self._deepen(_DEEPER[0][0] * self.base, ledger.left - _RESERVE * ledger.total)
        self._pin_down()
        for _, point in reported(ledger, self.reports):
            tried, draws = ledger.tried[point], self._confirmations[point]
            if not (tried.flaw or tried.telling.fatal):
                self.reports[point] = ledger.with_fit(point, self.reports[point], draws)

    def _deepen(self, draws: int, allowance: float) -> None:
        """Give the most suspicious points so many draws, and more while any stays suspicious."""
        ledger = self.ledger
        chosen = [t for t in self._suspects() if t.last.size < draws]
        self._sweep(chosen[: max(int(allowance // draws), 0)], draws)
        while (found := self._suspects()) and found[0].last.p_value < _SUSPICIOUS:
            last = found[0].last
            more = min(4 * last.size, ledger.left // 3)
            if more <= last.size or ledger.run(found[0].point, more).size <= last.size:
                return

    def _sweep(self, chosen: list[Tried], draws: int) -> None:
        def affordable(_: Point) -> bool:
            return self.ledger.left >= draws

        thorough = [t.point for t in chosen if t.point in self._thorough]
        others = [t.point for t in chosen if t.point not in self._thorough]
        list(self.ledger.sweep(thorough, draws, "test", affordable))
        list(self.ledger.sweep(others, draws, "quick", affordable))

    def _points(self) -> Iterator[Point]:
        """Distinct ones: some in each known flaw's region, the mildest, then all over."""
        seed, seen = self.ledger.seed, set()
        marked = (
            islice(self.space.within(flaw.region), _FLAW_POINTS)
            for flaw in self.ledger.hunt.flaws
            if flaw.region
        )
        spread = islice(self.space.spread(seed), _CANDIDATES * self.count)
        for point in chain([self.space.home], *marked, spread):
            if point not in seen:
                seen.add(point)
                yield point

    def _is_promising(self, point: Point) -> bool:
        """A point whose neighbours hung or crashed would most likely do so too."""
        tried = self.ledger.tried.values()
        deaths = sum(t.last.fatal for t in tried)
        if deaths < 2:
            return True
        position = self.space.position(point)
        nearest = sorted(tried, key=lambda t: math.dist(t.position, position))
        fatal = [t.last.fatal for t in nearest[: 2 + 2 * (deaths // _MOST_DEATHS)]]
        return not (all(fatal) if deaths < _MOST_DEATHS // 3 else any(fatal))

    def _suspects(self) -> list[Tried]:
        """The most suspicious first. Those at the fringe of a failure would tell nothing new."""
        tried = self.ledger.tried.values()
        walls, failed = Walls(self.space, tried), [t for t in tried if t.failure]
        found = [t for t in tried if _is_open(t) and all(walls.part(t, f) for f in failed)]
        return sorted(found, key=lambda t: t.last.p_value)

    def _regions(self) -> list[Region]:
        return failing(self.space, self.ledger.tried.values())

    def _pin_down(self) -> None:
        """Shrink and confirm each region. Shrinking can join two, or come upon another."""
        for _ in range(_MOST_REGIONS + len(self.ledger.hunt.flaws)):
            fresh = [r for r in self._regions() if not any(t.point in self._shrunk for t in r)]
            if not fresh:
                break
            self._shrink(fresh[0], self.ledger.left // (len(fresh) + 1))
        for region in self._regions():
            if not any(t.point in self._confirmations for t in region):
                self._confirm(region[0].point)

    def _shrink(self, region: Region, allowance: int) -> None:
        """From the mildest point that failed within the usual draws, or else the soonest."""
        start = min(region, key=lambda t: max(t.needed, self.base))
        draws = max(self.base, start.needed)
        if start.telling.fatal:
            draws = min(draws, _GLANCE)
        reserve = max(self.ledger.left - allowance, 4 * draws)
        shrinker = Shrinker(self.ledger, start, draws, reserve)
        path = shrinker.inward()
        if len(self.space.ranges) == 1:
            [(index, axis)] = self.space.ranges.items()
            ordered = sorted((t.point for t in region), key=lambda point: point[index])
            shrinker.toward(ordered[0], index, axis.typed(axis.low))
            shrinker.toward(ordered[-1], index, axis.typed(axis.high))
        self._shrunk.update(path)
        surest = min(region, key=lambda t: t.needed).point
        for point in dict.fromkeys([path[-1], start.point, surest, region[-1].point]):
            if self._confirm(point):
                return

    def _confirm(self, point: Point) -> bool:
        """A true fault ends its trial early, so the many draws asked for cost little."""
        ledger = self.ledger
        draws = min(max(16 * self.base, 4 * ledger.tried[point].needed), ledger.left // 2)
        if point not in self.reports and draws > 0 and self._spent < _MOST_CONFIRMATIONS:
            self._spent, self._confirmations[point] = self._spent + 1, draws
            found = ledger.run(point, draws, "report")
            if found.verdict == "fail" and found.result is not None:
                self.reports[point] = found.result
        return point in self.reports

    def probe(self) -> dict[Point, Result]:
        """Force extreme uniforms at the first points that passed. That takes no luck to confirm."""
        ledger, found = self.ledger, dict[Point, Any]()
        quiet = replace(ledger.setting, progress=lambda done, total: None)
        for point in [p for p, t in ledger.tried.items() if t.clean][:_PROBED]:
            case = replace(ledger.hunt.at(self.space.params(point)), draws=_GLANCE, tolerance=None)
            found[point] = judge(case, ledger.alpha, ledger.seed, quiet)
        return found


def _is_open(tried: Tried) -> bool:
    """Whether more draws could tell more. A glance may be too short for a verdict."""
    last = tried.last
    usable = last.verdict == "pass" or (len(tried.trials) == 1 and last.bound is not None)
    return usable and not tried.failure and not tried.trials[0].slow
