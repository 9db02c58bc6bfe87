"""Each kind of measure as a row a week: `date`, `value`, and the `count` and `total` behind it.

A week is dated by its last day, the calendar is unbroken, and NaN is a week with no figure.
Proportions are in percent.
"""

from datetime import date, timedelta
from typing import Literal

import numpy as np
import pandas as pd

from analyses.counts import DAILY, WEEKLY
from analyses.errors import InvalidInputError

COLUMNS = ["date", "value", "count", "total"]
# The kinds of measure that are a count among a total.
PERCENTAGES = ("proportion", "shares", "fatality")

# Laboratories may close at weekends, but a week with weekdays still to come is not over.
CLOSED_DAYS = 2


def end_weeks(dates: pd.Series, end: date) -> pd.Series:
    """The last day of the week of each date, where one of the weeks ends on `end`."""
    return dates + pd.to_timedelta((pd.Timestamp(end) - dates).dt.days % WEEKLY, unit="D")


def step_back(end: date, last: date) -> date:
    """`end`, less as many whole weeks as it takes not to be after `last`."""
    return end + timedelta(weeks=min(0, (last - end).days // WEEKLY))


def is_daily(dates: pd.Series) -> bool:
    return bool(dates.drop_duplicates().sort_values().diff().dt.days.median() == DAILY)


def lay_out(by_week: pd.DataFrame, end: date) -> pd.DataFrame:
    """From the first week with a value to the last one up to `end`."""
    by_week = by_week.reindex(columns=COLUMNS[1:]).astype(float)
    known = by_week.index[by_week["value"].notna() & (by_week.index <= pd.Timestamp(end))]
    dates = pd.date_range(known.min(), known.max(), freq="7D") if len(known) else known
    return by_week.reindex(pd.DatetimeIndex(dates, name="date")).reset_index()


def take_values(
    rows: pd.DataFrame, end: date, within_week: Literal["last", "mean"] | None
) -> pd.DataFrame:
    """Rates and concentrations, which are never added up."""
    rows = rows.dropna(subset="value").sort_values("date")
    _refuse(rows, rows["value"] < 0, "is negative. Correct it, or list it under missing")
    weeks = end_weeks(rows["date"], end)
    if within_week is None:
        cure = 'Set within_week = "last" for a seven-day rate, or "mean" for a daily one'
        _refuse(rows, weeks.duplicated(), f"is the second of its week. {cure}")
    values = rows.groupby(weeks)["value"].agg(within_week or "last")
    if within_week and is_daily(rows["date"]):
        values = values[values.index <= rows["date"].max()]
    return lay_out(values.to_frame(), end)


def divide_counts(rows: pd.DataFrame, end: date, pooled_weeks: int = 1) -> pd.DataFrame:
    """`positives` among `tests`, each added over the days on which both are known."""
    rows = rows.dropna(subset=["positives", "tests"])
    _refuse(rows, rows["positives"] > rows["tests"], "has more positives than tests. Correct it")
    sums = _add_weeks(rows, ["positives", "tests"], end).rolling(pooled_weeks).sum()
    return _as_percent(sums["positives"], sums["tests"], end)


def share_out(rows: pd.DataFrame, end: date, pooled_weeks: int = 1) -> dict[str, pd.DataFrame]:
    """Each `group`'s share of the `count`. A group with no row in a week had none."""
    grid = rows.pivot_table("count", "date", "group", "sum")
    groups = [str(group) for group in grid.columns]
    sums = _add_weeks(grid.reset_index(), groups, end).fillna(0).rolling(pooled_weeks).sum()
    totals = sums.sum(axis=1, min_count=1)
    return {group: _as_percent(sums[group], totals, end) for group in groups}


def find_fatality(
    deaths: pd.DataFrame, cases: pd.DataFrame, end: date, lag_weeks: int, pooled_weeks: int
) -> pd.DataFrame:
    """Deaths in the pooled weeks, among the cases of as many weeks `lag_weeks` earlier."""
    died, ill = (
        weeks.set_index(end_weeks(weeks["date"], end))["count"].rolling(pooled_weeks).sum()
        for weeks in (deaths, cases)
    )
    ill = ill.set_axis(ill.index + pd.Timedelta(weeks=lag_weeks)).reindex(died.index)
    # More deaths than cases means that the lag or the counts do not match, not a fatality.
    return _as_percent(died, ill.where(ill >= died), end)


def _add_weeks(rows: pd.DataFrame, columns: list[str], end: date) -> pd.DataFrame:
    sums = rows.groupby(end_weeks(rows["date"], end))[columns].sum()
    if is_daily(rows["date"]) and (sums.index.max() - rows["date"].max()).days > CLOSED_DAYS:
        sums = sums.iloc[:-1]
    return sums.asfreq("7D") if len(sums) else sums


def _as_percent(count: pd.Series, total: pd.Series, end: date) -> pd.DataFrame:
    value = 100 * count / total.replace(0, np.nan)
    return lay_out(pd.DataFrame({"value": value, "count": count, "total": total}), end)


def _refuse(rows: pd.DataFrame, wrong: pd.Series, fault: str) -> None:
    if wrong.any():
        raise InvalidInputError(f"the row for {rows.loc[wrong, 'date'].iloc[0]:%Y-%m-%d} {fault}.")
