"""A case's law and iteration claim, made ready, and the plan that follows from them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from drawcheck import registry
from drawcheck.arguments import constant
from drawcheck.catalogue import as_law, like, own
from drawcheck.catalogue.words import Words, WordShape
from drawcheck.checks import COUNTERS, ks
from drawcheck.errors import InputError
from drawcheck.expression import evaluate
from drawcheck.judging import reference
from drawcheck.judging.case import Case
from drawcheck.judging.evidence import Evidence
from drawcheck.laws.agreement import Agreement
from drawcheck.laws.grid import quietly
from drawcheck.laws.law import Law, show
from drawcheck.result import Caution
from drawcheck.running.tasks import Shape
from drawcheck.sources.data import File, Program
from drawcheck.sources.fit import OF_REFERENCE, Fit
from drawcheck.sources.output import group_of
from drawcheck.sources.sampler import Sampler
from drawcheck.sources.stream import Batch
from drawcheck.tally.plan import plan_for
from drawcheck.tally.views import Views
from drawcheck.vectors.law import VectorLaw
from drawcheck.views import agreement, iterations, numbers
from drawcheck.views.sample import Sample

_PRINTED = (
    "printing may round a sound draw to a value that must never be drawn, so those values were not"
    " looked for: print every digit"
)
_DEFAULT_DRAWS = 10**7
_DEFAULT_ROWS, _DEFAULT_ITEMS = 10**6, 6 * 10**7


@dataclass(frozen=True)
class Claims:
    law: Law | VectorLaw
    views: Callable[[Sample], Views]  # the law's
    iterations: Law | None
    constant: float | None
    shape: Shape
    agreement: Agreement | None = None  # of a distribution's own functions

    @property
    def fit(self) -> Fit | None:
        """What a reader may know of the law."""
        if isinstance(self.law, Words):
            return Fit.of_words(self.law.words)
        if isinstance(self.law, Law):
            return Fit.of(self.law)
        return None if self.shape.width else OF_REFERENCE

    def draws(self, case: Case, alpha: float) -> int:
        """How many draws the case asks of a sampler or a program, before any limit."""
        width = self.shape.width
        if case.draws:
            return case.draws
        if case.tolerance:  # a row has at most three views for each of its numbers
            samples = 2 if like.stated(case.law, case.params) else 1  # each brings its margin
            return ks.draws_for(case.tolerance / 2 / samples, alpha / (3 * width if width else 1))
        return max(1000, min(_DEFAULT_ROWS, _DEFAULT_ITEMS // width)) if width else _DEFAULT_DRAWS

    def evidence(
        self, case: Case, batches: Sequence[Batch], seed: int, draws: int, asked: int | None
    ) -> Evidence:
        """An empty tally for about `draws` draws, of which `batches` are a sample."""
        values, counts = batches[0]
        group = 1 if counts is None else group_of(len(values), len(counts))
        step = max(sum(len(values) for values, _ in batches) // self.shape.chunk, 1) | 1
        sample = np.concatenate([values[::step] for values, _ in batches])
        stored = not isinstance(case.source, Sampler)
        with quietly():
            views = self.views(Sample(sample, seed, case.resolution, stored, draws, asked))
            if self.agreement:
                views += agreement.views(self.agreement, draws)
            if self.iterations:
                views += iterations.views(self.iterations, self.constant, group)
        for view in views.views:
            if draws > view.law.most_draws:
                raise InputError(
                    f"The integral of {view.law.text} is exact enough for only"
                    f" {view.law.most_draws:,.0f} draws, not {draws:,}. This is no fault of the"
                    " sampler. Ask for fewer draws, or give the cdf with drawcheck.from_cdf."
                )
        printed = any(view.rounding.printed for view in views.views)
        warnings = []
        if case.never and printed and isinstance(case.source, File | Program):
            warnings.append(Caution("never", _PRINTED))
        elif case.never:
            views += numbers.never(case.never)
        counters = {kind: check for kind, check in COUNTERS.items() if check not in case.skip}
        plan = plan_for(views, draws, case.tolerance, counters)
        laws = {view.name: view.law for view in views.views}
        return Evidence(plan, plan.empty(), laws, group, asked, warnings=warnings)


def resolve(case: Case) -> Claims:
    params = case.generator.with_defaults(case.params) if case.generator else case.params
    registered = case.generator is not None and case.law is case.generator.law
    with quietly():
        if case.law is None and isinstance(case.source, Sampler):
            law, agreed = own.law(getattr(case.source.make(), "thing", None), params)
        else:
            given = registry.at(case.law, params) if registered else case.law
            original, agreed = like.stated(given, params), None
            law = reference.law(original, case) if original else as_law(given, params)
        c = registry.at(case.rejection_constant, params)
        c = None if c is None else constant(evaluate(c, params) if isinstance(c, str) else c)
        given = f"geom(1 / {show(c)})" if c else registry.at(case.iterations, params)
        counts = None if given is None else as_law(given, params)
    if isinstance(counts, VectorLaw) or (counts and not counts.integer):
        raise InputError(f"Iteration counts need a law on the integers, got {counts.text}.")
    if isinstance(law, VectorLaw):
        kind = WordShape if isinstance(law, Words) else Shape
        return Claims(law, law.views, counts, c, kind(law.integer, law.shape, bool(counts)))
    shape = Shape(law.integer, (), bool(counts))
    return Claims(law, partial(numbers.views, law), counts, c, shape, agreed)
