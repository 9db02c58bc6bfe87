"""The counts and options from which R is estimated, in a bulletin and by the `rt` command."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, timedelta
from typing import TypedDict

import pandas as pd

from analyses.counts import DAILY, WEEKLY
from analyses.trust import Trust
from epibulletin.sections.rt.settings import RtSettings
from epibulletin.sections.section import Context, UnavailableError
from epibulletin.sections.trust import judge_cases
from epibulletin.settings.model import Settings

HISTORY_WEEKS = {DAILY: 12, WEEKLY: 52}
# Counts further than this before a date have no effect on its R, except by method paper.
MEMORY_WEEKS = {DAILY: 26, WEEKLY: 104}
# Enough work to be worth sending to another process: about half a second.
CELLS_PER_BATCH = {"gam": 120_000, "cori": 120_000, "paper": 1_000}
NUMBERS = ["rt", "lower", "upper", "p_growing"]
RATES = ["growth", "growth_lower", "growth_upper"]


class Options(TypedDict):
    """The keywords of `estimate_rt` that all of a bulletin's estimates share."""

    method: str
    as_of: date
    incomplete_days: int
    window_days: int
    quasi_poisson: bool
    trust: Trust


class Batch(TypedDict):
    cases: pd.DataFrame
    groups: dict[str, list[str]]
    borrow_from: dict[str, list[str]]


def count_history_days(context: Context[Settings], settings: RtSettings) -> int:
    return 7 * (settings.history_weeks or HISTORY_WEEKS[context.step_days])


def gather_counts(
    context: Context[Settings], settings: RtSettings
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The cases that bear on the dates shown, and those among them to leave out of the fit."""
    context.require_fresh()
    cases = context.region_cases
    if settings.since:
        cases = cases[cases["date"] >= pd.Timestamp(settings.since)]
    if settings.method != "paper":
        reach = timedelta(
            count_history_days(context, settings) + context.definition.incomplete_days,
            weeks=MEMORY_WEEKS[context.step_days],
        )
        cases = cases[cases["date"] > pd.Timestamp(context.week_end - reach)]
    if cases.empty:
        raise UnavailableError("unavailable.no_data_yet")
    left_out = _judge(context, settings).counts
    return cases, left_out[left_out["date"] >= cases["date"].min()]


def gather_options(context: Context[Settings], settings: RtSettings) -> Options:
    return {
        "method": settings.method,
        "as_of": context.week_end,
        "incomplete_days": context.definition.incomplete_days,
        "window_days": settings.window_days,
        "quasi_poisson": settings.quasi_poisson,
        "trust": _judge(context, settings),
    }


def _judge(context: Context[Settings], settings: RtSettings) -> Trust:
    return judge_cases(context, keep_backlogs=True) if settings.keep_backlogs else context.trust


def split_areas(
    cases: pd.DataFrame,
    areas: Sequence[str],
    method: str,
    lenders: Mapping[str, Sequence[str]] | None = None,
) -> Iterator[Batch]:
    """Arguments of `estimate_rt` for a few areas at a time, each with only the rows it needs."""
    size = max(CELLS_PER_BATCH[method] // cases["date"].nunique(), 1)
    for start in range(0, len(areas), size):
        batch = areas[start : start + size]
        borrowed = {area: list(lenders[area]) for area in batch if lenders and area in lenders}
        needed = {*batch, *(other for others in borrowed.values() for other in others)}
        yield {
            "cases": cases[cases["area"].isin(needed)].reset_index(drop=True),
            "groups": {area: [area] for area in batch},
            "borrow_from": borrowed,
        }


def tidy_estimates(table: pd.DataFrame, further: Sequence[str] = ()) -> pd.DataFrame:
    columns = ["date", "area", *NUMBERS, "trend", *further]
    return table[columns].round(dict.fromkeys([*NUMBERS, *RATES], 6))
