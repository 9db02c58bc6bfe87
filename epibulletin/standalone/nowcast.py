"""The nowcast from a plain file of versions, increments or cases."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

import pandas as pd

from analyses.nowcast import nowcast_cases
from epibulletin.errors import InputError
from epibulletin.standalone.arguments import list_days_off, read_pools
from epibulletin.standalone.notes import Notes, naming
from epibulletin.standalone.versions import read_reports


def run_nowcast(
    notes: Notes,
    cases: Path,
    *,
    as_of: date | None = None,
    since: date | None = None,
    max_delay_days: int | None = None,
    sum_days: int | None = None,
    pools: Sequence[str] = (),
    country: str | None = None,
    holidays: Sequence[date] = (),
    seed: int = 0,
    date_order: str | None = None,
) -> pd.DataFrame:
    reports = read_reports(notes, cases, as_of=as_of, date_order=date_order)
    if reports is None:
        raise InputError(
            f"{cases}: a nowcast needs to know when each count was reported. Give the columns "
            "date, area, as_of, cases (the whole count as published that day), "
            "date, area, report_date, cases (added that day), or a row per case with "
            "date, area, report_date."
        )
    days_off = list_days_off(reports["date"], as_of, country, holidays)
    with naming(cases):
        nowcast = nowcast_cases(
            reports, as_of=as_of, max_delay_days=max_delay_days, holidays=days_off, seed=seed
        )
        groups = read_pools(pools, nowcast.areas) if pools else None
        table = nowcast.quantiles(groups=groups, sum_days=sum_days, since=since)
    newest = nowcast.dates[-1].date()
    if table.empty:
        raise InputError(
            f"{cases}: the counts end on {newest}, and none is left to print. "
            "Check --since and --sum-days."
        )
    if (nowcast.as_of - nowcast.last_published).days >= nowcast.step_days:
        notes.warn(f"nothing new was reported after {nowcast.last_published}")
    if nowcast.open_dates.empty:
        notes.warn("no count is expected to change, so the reported counts are printed")
    return table.drop(columns="reported")
