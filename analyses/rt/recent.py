"""R for the latest dates only, which is all that a bulletin keeps."""

from collections.abc import Mapping, Sequence
from datetime import date
from functools import partial
from typing import Any, TypedDict, Unpack

import pandas as pd

from analyses.rt.estimate import estimate_rt
from analyses.rt.generation import DEFAULT_MEAN, DEFAULT_SD, growth_from_rt
from analyses.rt.late import measure_late_error, widen
from analyses.trust import Trust


class Shared(TypedDict, total=False):
    """The keywords of `estimate_rt` that all of a bulletin's estimates share."""

    as_of: date | None
    method: str
    incomplete_days: int
    trust: Trust
    leave_out: pd.DataFrame
    window_days: int
    quasi_poisson: bool


class Options(Shared, total=False):
    generation_mean: float
    generation_sd: float
    generation_mean_se: float | None
    groups: Mapping[str, Sequence[str]]
    borrow_from: Mapping[str, Sequence[str]]
    least_drift: float


def estimate_recent(
    cases: pd.DataFrame,
    *,
    keep_days: int,
    paths: pd.DataFrame | None = None,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """Also has `growth, growth_lower, growth_upper`: the steady rate per day that gives each R.

    `paths` are those of a nowcast whose estimates are among the cases. They widen the intervals.
    """
    table = _estimate(cases, paths, keep_days, **options)
    table[["growth", "growth_lower", "growth_upper"]] = growth_from_rt(
        table[["rt", "lower", "upper"]],
        options.get("generation_mean", DEFAULT_MEAN),
        options.get("generation_sd", DEFAULT_SD),
    )
    return table


def compare_generation_times(
    cases: pd.DataFrame,
    *,
    times: Mapping[str, Mapping[str, Any]],
    paths: pd.DataFrame | None = None,
    **options: Unpack[Shared],
) -> pd.DataFrame:
    """The last date's R over all areas, for each named set of `generation_` arguments."""
    everywhere = list(cases["area"].unique())
    rows = [
        _estimate(cases, paths, 1, groups={name: everywhere}, **time, **options)
        for name, time in times.items()
    ]
    return pd.concat(rows, ignore_index=True).rename(columns={"area": "choice"})


def _estimate(
    cases: pd.DataFrame, paths: pd.DataFrame | None, keep_days: int, **options: Unpack[Options]
) -> pd.DataFrame:
    table = estimate_rt(cases, keep_days=keep_days, **options)
    if paths is None:
        return table
    if options.get("method") == "paper":
        # It is too slow to repeat.
        options["method"] = "gam"
    again = partial(estimate_rt, keep_days=keep_days, **options)
    return widen(table, measure_late_error(cases, paths, again))
