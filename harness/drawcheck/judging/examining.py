"""From a case to the last look at its draws, whatever its source."""

from contextlib import closing
from dataclasses import dataclass, replace

from drawcheck.judging import sampling, streaming
from drawcheck.judging.case import Case
from drawcheck.judging.claims import Claims, resolve
from drawcheck.judging.evidence import Setting
from drawcheck.judging.iterating import Iterated
from drawcheck.judging.look import Look, look
from drawcheck.judging.rehearsal import rehearse
from drawcheck.judging.warnings import say_if_slow
from drawcheck.running import tasks
from drawcheck.running.pickling import Pickled
from drawcheck.running.survey import survey
from drawcheck.sources.data import File
from drawcheck.sources.sampler import Sampler


@dataclass(frozen=True)
class Examined:
    claims: Claims
    last: Look
    spent: bool = False  # whether the source cannot give its draws a second time
    job: Pickled[tasks.Job] | None = None  # if its draws follow from `rng` alone


def examine(case: Case, alpha: float, seed: int, setting: Setting) -> Examined:
    rehearse(case, setting)
    source = case.source
    if not isinstance(source, Sampler):
        claims = resolve(case)
        evidence = streaming.read(case, source, claims, alpha, seed, setting)
        spent = isinstance(source, File) and (str(source.path) == "-" or not source.path.is_file())
        return Examined(claims, look(evidence, case.skip, alpha), spent)
    claims = sampler_claims(case, setting)
    job = Pickled(tasks.Job(source, claims.shape, seed, case.uniforms))
    found = setting.runner.call(survey, job)
    if found.manner == "iterator":
        iterated = Iterated(replace(job.open()), setting.runner, claims.draws(case, alpha))
        evidence = streaming.read(case, iterated, claims, alpha, seed, setting)
        return Examined(claims, look(evidence, case.skip, alpha), spent=True)
    if found.manner == "one by one":
        say_if_slow(case, found.seconds * claims.draws(case, alpha))
    if found.shared and not case.uniforms:
        job = Pickled(replace(job.open(), shared=found.shared))
    with closing(sampling.looks(case, claims, job, alpha, setting)) as looks:
        for evidence in looks:
            last = look(evidence, case.skip, alpha)
            if last.failed:
                break
    return Examined(claims, last, job=job if evidence.replayable and not found.shared else None)


def sampler_claims(case: Case, setting: Setting) -> Claims:
    """A sampler's claims. If params make them invalid, its own set-up says best what is wrong."""
    try:
        return resolve(case)
    except Exception:
        if case.generator and case.generator.setup and isinstance(case.source, Sampler):
            setting.runner.call(tasks.prepare, Pickled(case.source))
        raise
