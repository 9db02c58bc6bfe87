"""Finds the prevalence to plan for, and the advice at that prevalence."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date, timedelta
from decimal import ROUND_CEILING
from decimal import Context as Rounding
from typing import TYPE_CHECKING, TypedDict

import pandas as pd

from epibulletin.pipeline.deferred import defer
from epibulletin.rules.staleness import LAGGING_STALE_AFTER_DAYS
from epibulletin.sections.pooled_testing.settings import PooledTestingSettings
from epibulletin.sections.section import Context, UnavailableError
from epibulletin.sections.testing import TESTING

if TYPE_CHECKING:
    from analyses.pooled_testing import advice, positivity
else:
    advice = defer("analyses.pooled_testing.advice")
    positivity = defer("analyses.pooled_testing.positivity")

# The range of prevalence that the advice can be simulated for.
LOWEST, HIGHEST = 0.001, 0.99


class Assay(TypedDict):
    sensitivity: float
    specificity: float
    max_pool_size: int
    min_saving: float
    seed: int


@dataclass(frozen=True)
class Result:
    planned: float
    advice: advice.PoolingAdvice
    savings: pd.DataFrame
    # None when the prevalence is a setting.
    positivity: positivity.Positivity | None
    period: tuple[date, date] | None


def analyse(context: Context[PooledTestingSettings]) -> Result:
    settings, measured, period = context.settings, None, None
    if (expected := settings.prevalence) is None:
        measured, period = _measure_positivity(context)
        expected = measured.upper
    # Rounded up, as designs fail on the high side; and weeks alike then share one result.
    planned = float(Rounding(prec=2, rounding=ROUND_CEILING).create_decimal(f"{expected:.10g}"))
    planned = min(max(planned, LOWEST), HIGHEST)
    assay = Assay(
        sensitivity=settings.sensitivity,
        specificity=settings.specificity,
        max_pool_size=settings.max_pool_size,
        min_saving=settings.min_saving,
        seed=settings.seed,
    )
    savings = context.run(advice.pooling_savings, **assay)
    best = context.run(
        advice.advise_pooling,
        prevalence=planned,
        samples=settings.samples,
        savings=savings,
        **assay,
    )
    return Result(planned, best, savings, measured, period)


def _measure_positivity(
    context: Context[PooledTestingSettings],
) -> tuple[positivity.Positivity, tuple[date, date]]:
    testing = context.optional_table(TESTING.name)
    if testing is None:
        raise UnavailableError("unavailable.no_positivity")
    testing = testing.loc[testing["date"] <= pd.Timestamp(context.week_end)]
    testing = testing[["date", "positives", "tests"]]
    reported = testing.dropna()["date"]
    context.require_fresh(reported, LAGGING_STALE_AFTER_DAYS)
    end = reported.max().date()
    start = end - timedelta(days=6)
    measured = context.run(positivity.estimate_positivity, testing=testing, since=start, as_of=end)
    return measured, (start, end)
