"""R in real time, with the nowcast or with the last days dropped, against its settled value."""

from collections.abc import Iterator
from datetime import date

import numpy as np
import pandas as pd

from analyses.counts import infer_step_days
from analyses.nowcast.completion import complete_cases
from analyses.rt.recent import estimate_recent
from analyses.trust import judge_days
from benchmarks.markdown import markdown_table
from benchmarks.peers import Peers
from benchmarks.validation.nowcast_sets import list_benchmarks
from epibulletin.inputs.check.versions import WEEKS_BACK
from epibulletin.rules.holidays import list_holidays
from epibulletin.sections.completed import add_late_reports

EVERY_DAYS = 6
DROPPED_DAYS = (0, 7, 14, 21)
# The last version stands for the settled counts of dates that are at least this much older.
SETTLING = pd.Timedelta(weeks=6)
NATION = "nation"
HEADER = ["Series", "Last days", "Estimates", "Error", "95% cover", "Error on its own date"]


def report(peers: Peers) -> str:
    covid = list_benchmarks(peers.mirror)[0]
    targets = covid.targets
    states = sorted(targets.loc[targets["level"] == "states", "area"].unique())
    reports = covid.reports[covid.reports["area"].isin(states)].astype({"area": str})
    days = [day for day in covid.days if day <= covid.days[-1] - SETTLING][::EVERY_DAYS]
    holidays = list_holidays(date(2021, 1, 1), date(2022, 12, 31), "DE")
    settled = _estimate(as_known(reports), holidays, keep_days=400).set_index(["date", "area"])
    found = pd.concat(table for day in days for table in _replay(reports, day, holidays))
    for name, column in (("settled", "day"), ("own", "date")):
        found = found.join(settled["rt"].rename(name), on=[column, "area"])
    # Only where every way has an estimate.
    found = found[found.groupby(["day", "area"])["rt"].transform("count") > len(DROPPED_DAYS)]
    found["series"] = np.where(found["area"] == NATION, "Nation", "States")
    groups = found.dropna(subset="settled").sort_values("series", kind="stable")
    rows = [[*key, *_score(x)] for key, x in groups.groupby(["series", "way"], sort=False)]
    return (
        "## R with the nowcast\n\n"
        f"German COVID-19 admissions, on every sixth day from {days[0]:%Y-%m-%d} to "
        f"{days[-1]:%Y-%m-%d}, from one version a week, as in a bulletin. The settled value is "
        "that day's R from the last version, which is at least six weeks later. The error is the "
        "mean absolute difference of the latest R from it. With days dropped, the latest R is of "
        "an earlier date, so the last column compares it with that date's settled value.\n\n"
        + markdown_table(HEADER, rows)
    )


def as_known(reports: pd.DataFrame, day: date | None = None) -> pd.DataFrame:
    """`date, area, cases` as it stood on `day`, from either table that `read_reports` gives.

    A count that a version leaves out stays as last published.
    """
    when = "as_of" if "as_of" in reports else "report_date"
    known = reports if day is None else reports[reports[when] <= pd.Timestamp(day)]
    counts = known.sort_values(when, kind="stable").groupby(["date", "area"])["cases"]
    if when == "as_of" or known.empty:
        return counts.last().reset_index()
    step = f"{infer_step_days(known['date'])}D"
    dates = pd.date_range(known["date"].min(), known["date"].max(), freq=step)
    grid = pd.MultiIndex.from_product([dates, sorted(set(known["area"]))], names=["date", "area"])
    return counts.sum().clip(lower=0).reindex(grid, fill_value=0).reset_index()


def _replay(
    reports: pd.DataFrame, day: pd.Timestamp, holidays: list[date]
) -> Iterator[pd.DataFrame]:
    cases = as_known(reports, day)
    weekly = pd.date_range(end=day, periods=WEEKS_BACK[1] + 1, freq="7D")
    versions = reports[reports["as_of"].isin(weekly)]
    nowcast = complete_cases(cases, versions, end=day.date(), holidays=holidays)
    table = _estimate(add_late_reports(cases, nowcast), holidays, paths=nowcast.paths)
    yield table.assign(day=day, way="Nowcast")
    for days in DROPPED_DAYS:
        way = f"{days} dropped" if days else "As reported"
        yield _estimate(cases, holidays, incomplete_days=days).assign(day=day, way=way)


def _estimate(
    cases: pd.DataFrame,
    holidays: list[date],
    *,
    keep_days: int = 1,
    incomplete_days: int = 0,
    paths: pd.DataFrame | None = None,
) -> pd.DataFrame:
    if keep_days == 1:
        cases = cases[cases["date"] > cases["date"].max() - pd.Timedelta(weeks=26)]
    states = sorted(cases["area"].unique())
    return estimate_recent(
        cases,
        keep_days=keep_days,
        paths=paths,
        groups={NATION: states} | {state: [state] for state in states},
        incomplete_days=incomplete_days,
        trust=judge_days(cases, holidays=holidays, incomplete_days=incomplete_days),
    )


def _score(rows: pd.DataFrame) -> list[str]:
    covered = rows["settled"].between(rows["lower"], rows["upper"]).mean()
    today, own = ((rows["rt"] - rows[name]).abs().mean() for name in ("settled", "own"))
    return [f"{len(rows):,}", f"{today:.3f}", f"{covered:.0%}", f"{own:.3f}"]
