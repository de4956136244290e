"""What every validating command does: start workers, judge cases, and write the outputs."""

import math
import sys
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import ExitStack, redirect_stdout
from typing import TYPE_CHECKING, Any, NoReturn, Self

import typer

from drawcheck import shell
from drawcheck.arguments import between, run_seed, whole
from drawcheck.cli.options import DEFAULT_ALPHA, DEFAULT_TIMEOUT, Outputs, Running, whole_flag
from drawcheck.cli.outputs import check_outputs, write
from drawcheck.errors import DrawcheckError
from drawcheck.hunting.outcome import Hunt
from drawcheck.laws import patience
from drawcheck.result import Result, label
from drawcheck.run import Run, dumps, exit_code, outcome
from drawcheck.running.runners import Runner
from drawcheck.running.workers import Workers

if TYPE_CHECKING:
    from drawcheck.hunting.case import HuntCase
    from drawcheck.judging.case import Case


class Session:
    """One command's run. Inside `with`, whatever users' code prints goes to standard error.

    `expect_flaws` says whether a known flaw's failure counts as a pass.
    """

    def __init__(
        self, running: Running, outputs: Outputs, *, workers: int = 1, expect_flaws: bool = True
    ) -> None:
        check_outputs(outputs)
        self.outputs, self.expect_flaws = outputs, expect_flaws
        self.alpha = between("--alpha", _or(running.alpha, DEFAULT_ALPHA), 1)
        self.seed = run_seed(whole_flag("--seed", running.seed))
        self.timeout = between("--timeout", _or(running.timeout, DEFAULT_TIMEOUT), math.inf)
        self.width = whole("--workers", _or(running.workers, workers))
        self.reserved = 0.0  # of alpha, for what is judged after the cases
        self.results: list[Result] = []
        self.problems: list[str] = []
        self.interrupted = False
        self._scheduler = running.scheduler
        self._runner: Runner | None = None
        self._stdout = sys.stdout
        self._stack = ExitStack()

    def __enter__(self) -> Self:
        self._stack.enter_context(redirect_stdout(sys.stderr))
        self._stack.enter_context(patience.limit(self.timeout))  # plugins make laws as they load
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def start(self) -> Runner:
        """Start the workers. Done early, they import their libraries while this process does."""
        if self._runner is None and self._scheduler:
            from drawcheck.running.cluster import Cluster

            self._runner = self._stack.enter_context(Cluster(self._scheduler, self.timeout))
        elif self._runner is None:
            self._runner = workers = self._stack.enter_context(Workers(self.width, self.timeout))
            workers.warm()
        return self._runner

    def say(self, text: str) -> None:
        """Print for people: on standard output, unless that is kept for JSON."""
        print(text, file=sys.stderr if self.outputs.json else self._stdout, flush=True)

    def note_problem(self, problem: str) -> None:
        """Report what kept something from being judged. The run can no longer exit with 0."""
        self.problems.append(problem)
        print(f"error: {problem}", file=sys.stderr)

    def validate(
        self,
        cases: Sequence["Case | HuntCase"],
        amend: Callable[[Any, Result], Result] = lambda case, result: result,
        seeks_fit: bool = True,
    ) -> list[Result]:
        """Judge the cases under the run's alpha, and print each result as amended, in their order.

        On Ctrl-C, `interrupted` is set and only the finished results are returned.
        """
        from drawcheck.hunting.case import HuntCase
        from drawcheck.hunting.search import judging
        from drawcheck.judging.evidence import Setting
        from drawcheck.judging.many import judge_all
        from drawcheck.progress import Meter
        from drawcheck.running.runners import Inline
        from drawcheck.sources.sampler import Sampler

        draws = any(isinstance(c, HuntCase) or isinstance(c.source, Sampler) for c in cases)
        setting = Setting(self.start() if draws else Inline(), self.timeout, seeks_fit=seeks_fit)
        found: dict[int, Result] = {}
        unsaid = list(range(len(cases)))

        def finished(index: int, result: Result) -> None:
            found[index] = amend(cases[index], result)
            meter.finish(index)
            while unsaid and unsaid[0] in found:
                tell(found[unsaid.pop(0)])

        def tell(result: Result) -> None:
            to_stderr = self.outputs.json or result.verdict == "error"
            meter.say(self._text(result), sys.stderr if to_stderr else self._stdout)

        with Meter([label(case.name, case.params) for case in cases]) as meter:
            try:
                alpha = self.alpha - self.reserved
                judge_all(
                    list(map(judging, cases)), alpha, self.seed, setting, finished, meter.update
                )
            except KeyboardInterrupt:
                self.interrupted = True
                for index in sorted(found.keys() & unsaid):
                    tell(found[index])
        if self.interrupted:
            ended = [r for r in found.values() if not (isinstance(r, Hunt) and r.stopped_early)]
            left = len(cases) - len(ended)
            self.note_problem(f"Interrupted, with {left:,} of {len(cases):,} cases unfinished.")
        results = [found[index] for index in sorted(found)]
        self.results += results
        return results

    def finish(self, gates: Sequence[str] = (), **parts: Any) -> NoReturn:
        """Write every output, and exit. `gates` are more verdicts, `parts` fields of `Run`."""
        self._stack.close()
        command = shell.line(["drawcheck", *sys.argv[1:]])
        run = Run(
            command=command,
            seed=self.seed,
            alpha=self.alpha,
            results=self.results,
            problems=self.problems,
            **parts,
        ).to_dict()
        for stored in run["results"]:
            if "flaw" in stored:
                stored["expect_flaw"] = self.expect_flaws
        outcomes = [*map(self._outcome, self.results), *gates, *("error" for _ in self.problems)]
        if len(outcomes) > 1 and (self.results or gates):
            drawn = f"; seed {self.seed}, alpha {self.alpha:g}" if self.results else ""
            self.say(f"\n{self._totals(gates)}{drawn}")
        elif self.results and (self.results[0].passed or isinstance(self.results[0], Hunt)):
            self.say(f"      seed {self.seed}")
        if self.outputs.json:
            print(dumps(run), flush=True)
        try:
            write(run, self.outputs, [result.seconds for result in self.results])
        except DrawcheckError as error:
            self.note_problem(str(error))
            outcomes.append("error")
        raise typer.Exit(exit_code(outcomes))

    def _outcome(self, result: Result) -> str:
        return outcome(result.verdict, result.flaw if self.expect_flaws else None)

    def _text(self, result: Result) -> str:
        if not result.flaw or not self.expect_flaws or result.verdict not in ("pass", "fail"):
            return str(result)
        name = label(result.name, result.params)
        if result.passed:
            return (
                f"FAIL  {name} passed {result.draws:,} draws, but is marked as a known flaw: "
                f"{result.flaw}\n      If it is mended, remove the mark. If not, raise its draws."
            )
        lines = [result.explanation[0]]
        if isinstance(result, Hunt):
            lines = [f"Fails {failure['region']}." for failure in result.hunt["failures"]]
        return "\n      ".join([f"FLAW  {name}, caught as expected", *lines])

    def _totals(self, gates: Sequence[str]) -> str:
        counts = Counter(gates) + Counter(
            "caught" if result.flaw and self._outcome(result) == "pass" else self._outcome(result)
            for result in self.results
        )
        words = {
            "fail": "failed",
            "error": "with an error",
            "inconclusive": "inconclusive",
            "pass": "passed",
            "caught": "caught as known flaws",
        }
        return ", ".join(f"{counts[k]} {word}" for k, word in words.items() if counts[k])


def _or(value: Any, default: Any) -> Any:
    return default if value is None else value
