"""Choose the tables that the outlook runs on, and run it."""

from __future__ import annotations

from dataclasses import dataclass
from types import SimpleNamespace
from typing import TYPE_CHECKING, cast

import pandas as pd

from analyses.trust import Doubt
from epibulletin.errors import InputError, suggest
from epibulletin.inputs.specs import UNASSIGNED
from epibulletin.pipeline.deferred import defer
from epibulletin.sections.completed import list_estimates
from epibulletin.sections.outlook.settings import (
    AREAS,
    CASES,
    FLOWS,
    HISTORY,
    OutlookSettings,
    keep_one_denominator,
)
from epibulletin.sections.section import Context, UnavailableError
from epibulletin.sections.trust import judge_other
from epibulletin.sections.withholding import list_closed, mark_withheld

if TYPE_CHECKING:
    from analyses.outlook import forecast
else:
    forecast = defer("analyses.outlook.forecast")

# Travel links every area to every other, so its cost grows with the square of their number.
MOST_AREAS = 400
POSITION = ["latitude", "longitude"]


@dataclass(frozen=True)
class Result:
    outlook: forecast.Outlook
    own_cases: bool
    areas_table: str
    # Areas with cases that are not forecast.
    left_out: list[str]
    has_flows: bool
    has_positions: bool
    # Why the latest reports give no direction.
    doubt: Doubt | None = None
    # There are cases with no area, and the total leaves them out.
    lacks_unplaced: bool = False


def analyse(context: Context[OutlookSettings]) -> Result:
    settings, own = context.settings, context.tables.has(CASES.name)
    context, estimates = (context, None) if own else (context.completed, list_estimates(context))
    has_unplaced = not own and bool(context.region_cases["area"].eq(UNASSIGNED).any())
    # The model of travel has no place for them, and a total less its areas would reveal a few.
    lacks_unplaced = has_unplaced and bool(
        settings.models_each_day or context.definition.withhold_up_to
    )
    cases = context.table(CASES.name if own else "cases")
    if has_unplaced and not lacks_unplaced:
        cases = context.region_cases
    # The region's forecast is made from its areas' counts.
    if CASES.name in list_closed(context) or mark_withheld(cases).any():
        raise UnavailableError("unavailable.small_counts")
    cases = cases[["date", "area", "cases"]]
    reported = cases.dropna(subset="cases")
    context.require_fresh(reported["date"])
    if not own:
        # Days whose reports are still arriving would be read as a fall.
        settled = reported["date"].max() - pd.Timedelta(days=context.definition.incomplete_days)
        cases = cases[cases["date"] <= settled]
    areas_table = AREAS.name if own else "areas"
    areas = _keep_usable(context.optional_table(areas_table), reported["area"], settings.rates)
    if settings.models_each_day:
        _require_travel(areas)
        cases = cases[cases["area"].isin(areas["area"])]
    focus, codes = settings.focus, cases["area"].unique()
    if focus is not None and focus not in set(codes):
        raise InputError(
            f"{context.definition.file}: sections.outlook.focus = {focus!r} is not an area that "
            f"can be forecast. {suggest(focus, codes)}"
        )
    flows, history = context.optional_table(FLOWS.name), context.optional_table(HISTORY.name)
    holidays = context.list_holidays(reported["date"].min().date())
    cases = cases.reset_index(drop=True)
    if estimates is not None:
        # Fractions would pass for rates. The model reads the exact estimates.
        cases = cases.round({"cases": 0})
    outlook = context.run(
        forecast.forecast_cases,
        cases=cases,
        areas=areas,
        flows=flows,
        method=settings.method,
        infectious_days=settings.infectious_days,
        connectivity=settings.connectivity,
        weeks=settings.weeks,
        history_weeks=settings.history_weeks,
        scored_weeks=settings.scored_weeks,
        risk_sizes=settings.risk_sizes,
        risk_days=settings.risk_days,
        target=settings.target,
        particles=settings.particles,
        seed=settings.seed,
        history=None if history is None else keep_one_denominator(history),
        estimates=estimates,
        holidays=holidays,
        rates=settings.rates,
        travel="none" if len(areas) > MOST_AREAS else "full" if settings.risk_chances else "light",
    )
    if UNASSIGNED in set(codes):
        outlook = _drop_unassigned(outlook)
    if focus is not None and not outlook.forecast["area"].eq(focus).any():
        raise UnavailableError("unavailable.silent_focus")
    left_out = sorted(set(reported["area"].unique()) - {*outlook.forecast["area"], UNASSIGNED})
    placed = bool(areas[POSITION].notna().all(axis=None))
    origin, doubt = outlook.forecast["origin"].iloc[0].date(), None
    if not own:
        doubt = context.trust.compare_weeks(origin)
    elif not settings.rates:
        parts = cases[cases["area"] != outlook.given_total]
        doubt = judge_other(context, parts, origin).compare_weeks(origin)
    has_flows = flows is not None
    return Result(outlook, own, areas_table, left_out, has_flows, placed, doubt, lacks_unplaced)


def _drop_unassigned(outlook: forecast.Outlook) -> forecast.Outlook:
    """Cases with no area count in the total, and have no forecast of their own."""
    tables = dict(vars(outlook))
    for name in ("forecast", "quantiles", "scores", "weekly"):
        areas = tables[name]["location" if name == "quantiles" else "area"]
        tables[name] = tables[name][areas != UNASSIGNED].reset_index(drop=True)
    return cast("forecast.Outlook", SimpleNamespace(**tables))


def _keep_usable(areas: pd.DataFrame | None, reporting: pd.Series, rates: bool) -> pd.DataFrame:
    """Those with a population and, for travel, a position if others have one."""
    areas = pd.DataFrame({"area": reporting.unique()}) if areas is None else areas
    areas = areas.reindex(columns=["area", "population", *POSITION])
    areas = areas[areas["area"].isin(reporting.unique()) & (areas["population"] >= 1)]
    placed = areas.dropna(subset=POSITION)
    return (areas if placed.empty or rates else placed).reset_index(drop=True)


def _require_travel(areas: pd.DataFrame) -> None:
    if areas.empty:
        raise UnavailableError("unavailable.no_population")
    if len(areas) > MOST_AREAS:
        raise UnavailableError("unavailable.too_many", areas=len(areas), most=MOST_AREAS)
