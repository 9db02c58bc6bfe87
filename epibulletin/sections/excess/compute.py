"""Checks each disease and area against its threshold, up to the last settled week."""

from __future__ import annotations

from types import SimpleNamespace
from typing import TYPE_CHECKING, cast

import pandas as pd

from epibulletin.inputs.specs import ALL_CASES, ALL_REGION_CASES, UNASSIGNED
from epibulletin.pipeline.deferred import defer
from epibulletin.sections.excess.settings import ExcessSettings
from epibulletin.sections.section import Context, UnavailableError
from epibulletin.sections.series import find_settled_end

if TYPE_CHECKING:
    from analyses import excess
    from analyses.excess import ExcessResult
else:
    excess = defer("analyses.excess")


def analyse(context: Context[ExcessSettings]) -> ExcessResult:
    context.require_fresh()
    result = _detect(context, ALL_CASES)
    has_unplaced = context.table(ALL_REGION_CASES)["area"].eq(UNASSIGNED).any()
    if has_unplaced or context.definition.withhold_up_to:
        # The areas shown do not add up to the region.
        region = _detect(context, ALL_REGION_CASES).region
        result = cast("ExcessResult", SimpleNamespace(region=region, areas=result.areas))
    if result.region["threshold"].isna().all():
        raise UnavailableError("too_short")
    return result


def _detect(context: Context[ExcessSettings], table: str) -> ExcessResult:
    settings = context.settings
    return context.run(
        excess.detect_excess,
        cases=_blank_unreported(context, context.table(table)),
        as_of=find_settled_end(context),
        leave_out=[[period.since, period.until] for period in settings.leave_out],
        method=settings.method,
        weeks=settings.weeks,
        years=settings.years,
        half_window=settings.half_window,
        alpha=settings.alpha,
        min_cases=settings.min_cases,
    )


def _blank_unreported(context: Context[ExcessSettings], cases: pd.DataFrame) -> pd.DataFrame:
    """Zeros of every disease that look like missing reports are no usual week."""
    days = context.trust.days
    is_doubted = cases["date"].isin(days.loc[days["reason"] == "unreported", "date"])
    if not is_doubted.any():
        return cases
    is_empty = cases.groupby("date")["cases"].transform("sum") == 0
    return cases.assign(cases=cases["cases"].mask(is_doubted & is_empty))
