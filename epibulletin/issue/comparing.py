"""Signs that an issue's cases are damaged, found by setting them beside an earlier issue's.

Each sign is a phrase for the operator. It gives counts and accepted areas, and quotes no cell.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cached_property

import pandas as pd

from analyses.trust.endings import (
    BASELINE_WEEKS,
    DUE_IN_SILENCE,
    LAST_WEEK_BELOW,
    count_silent_periods,
)
from analyses.trust.holidays import mark_holidays
from epibulletin.errors import name_some

# Shares of a week's cases that may lose their rows, or be revised away, without remark.
ERASED_SHARE = 0.02
REVISED_SHARE = 0.25
# Likewise of all the cases.
HISTORY_SHARE = 0.05
# A revision by fewer cases than this is never suspect.
FEWEST_REVISED = 10
# Newly unmatched cases matter from this number, and from this share of the newest week.
FEWEST_UNMATCHED, UNMATCHED_SHARE = 3, 0.005
# Shares of the usual cases: of areas that fell silent, and of all reports that are missing.
SILENT_SHARE, MISSING_SHARE = 0.01, 0.05
MOST_NAMED = 3


@dataclass(frozen=True)
class Counted:
    """The cases of one disease in one issue."""

    as_of: date
    # By date and area, with NaN where there is no report.
    grid: pd.DataFrame
    # The cases that matched no area, by their label.
    unmatched: Mapping[str, float] = field(default_factory=dict)
    names: Mapping[str, str] = field(default_factory=dict)
    # As in a line list, where a lost row cannot be told from a day without cases.
    absent_is_zero: bool = False

    @cached_property
    def reported(self) -> pd.DatetimeIndex:
        return self.grid.dropna(how="all").index

    @property
    def lag_days(self) -> int:
        return 0 if self.reported.empty else (self.as_of - self.reported.max().date()).days

    def name(self, areas: Collection[str]) -> str:
        return name_some([self.names.get(area, area) for area in areas], MOST_NAMED)


def find_losses(then: Counted, now: Counted) -> list[str]:
    """What the earlier issue had and these data lack."""
    issue = f"the issue of {then.as_of}"
    if then.reported.empty:
        return []
    if now.reported.empty:
        return [f"there is no report, and those of {issue} ran to {then.reported.max():%Y-%m-%d}"]
    if (last := now.reported.max()) < then.reported.max():
        ends = f"on {last:%Y-%m-%d}, and those of {issue} ran to {then.reported.max():%Y-%m-%d}"
        return [f"the cases end earlier: {ends}"]
    signs = []
    old = then.grid.loc[now.reported.min() :]
    new = now.grid.reindex_like(old)
    is_gone = (old.sum() > 0) & new.isna().all()
    if now.absent_is_zero:
        is_gone |= (old.sum() >= FEWEST_REVISED) & (new.sum() == 0)
    if is_gone.any():
        signs.append(
            f"an area has vanished: {then.name(old.columns[is_gone])} had "
            f"{old.loc[:, is_gone].sum().sum():,.0f} cases in {issue}"
        )
    lost = sum(cases for label, cases in now.unmatched.items() if label not in then.unmatched)
    newest = now.grid.loc[last - timedelta(days=6) :].sum().sum()
    if lost >= max(FEWEST_UNMATCHED, UNMATCHED_SHARE * newest):
        signs.append(
            f"{lost:,.0f} cases are unmatched, under area names that are new since {issue} "
            "(`epibulletin check` shows them)"
        )
    shrunk = _find_shrinkage(then, now, old.loc[:, ~is_gone], new.loc[:, ~is_gone])
    return signs + [f"history shrank since {issue}: {sign}" for sign in list(shrunk)[:1]]


def _find_shrinkage(
    then: Counted, now: Counted, old: pd.DataFrame, new: pd.DataFrame
) -> Iterator[str]:
    end, start = then.reported.max(), now.reported.min()
    # A feed of the latest weeks sheds days at its start as it gains them at its end.
    shed = then.reported.min() + (now.reported.max() - end) + timedelta(days=6)
    dropped = then.grid.loc[shed : start - timedelta(days=1)].sum().sum()
    if dropped >= FEWEST_REVISED:
        yield f"the cases began on {then.reported.min():%Y-%m-%d}, and begin on {start:%Y-%m-%d}"
    is_erased = new.isna() | (now.absent_is_zero & (new == 0) & (old >= FEWEST_REVISED))
    weeks_ago = (end - old.index).days // 7
    was, left, erased = (
        cells.sum(axis=1).groupby(weeks_ago).sum() for cells in (old, new, old.where(is_erased))
    )
    is_revised = (was - left >= FEWEST_REVISED) & (was - left > REVISED_SHARE * was)
    for ago in was.index[is_revised | (erased > ERASED_SHARE * was)]:
        week = end - timedelta(weeks=ago)
        yield f"the week to {week:%Y-%m-%d} had {was[ago]:,.0f} cases, and has {left[ago]:,.0f}"
    if was.sum() - left.sum() >= max(FEWEST_REVISED, HISTORY_SHARE * was.sum()):
        yield f"the same days had {was.sum():,.0f} cases, and have {left.sum():,.0f}"


def find_silence(now: Counted, end: date, holidays: Collection[date] = ()) -> list[str]:
    """What the week to `end` lacks, of the reports that each of the weeks before it had.

    Zeros are missing reports where the issue itself would call them unreported.
    """
    step = now.grid.index.to_series().diff().min()
    if pd.isna(step):
        return []
    calendar = pd.date_range(now.grid.index.min(), end, freq=step)
    days = calendar[calendar > pd.Timestamp(end - timedelta(days=7))]
    week = now.grid.reindex(days)
    earlier = [
        now.grid.reindex(days - timedelta(weeks=ago)).set_axis(days)
        for ago in range(1, BASELINE_WEEKS + 1)
    ]
    least = pd.concat(earlier).groupby(level=0).min(skipna=False)
    least = least.mask(pd.Series(days.isin(pd.to_datetime(list(holidays))), days), axis=0)
    if not (due := least.sum().sum()):
        return []
    total, lowest = week.sum().sum(), min(each.sum().sum() for each in earlier)
    opening = f"the week to {end} looks unreported"
    is_low = lowest >= DUE_IN_SILENCE and total < LAST_WEEK_BELOW * lowest
    # A long break leaves a week low, though not empty.
    if is_low and not (total and mark_holidays(days, step.days, holidays)[0].all()):
        return [f"{opening}: it has {total:,.0f} cases, after weeks of {lowest:,.0f} or more"]
    usual = least.sum()
    whole = now.grid.reindex(calendar)
    zeros = count_silent_periods(whole.to_numpy(float), step.days)
    is_silent = (usual > 0) & (week.isna().all() | (zeros >= len(days)))
    if usual[is_silent].sum() >= SILENT_SHARE * due:
        silent = now.name(usual[is_silent].sort_values(ascending=False).index)
        return [f"an area has vanished: the week to {end} has nothing from {silent}"]
    region = whole.sum(axis=1, min_count=1).to_numpy(float)[:, None]
    is_missing = week.isna()
    is_missing.iloc[max(len(days) - count_silent_periods(region, step.days)[0], 0) :] = True
    if (share := least.where(is_missing).sum().sum() / due) > MISSING_SHARE:
        return [f"{opening}: it lacks reports that usually bring {share:.0%} of its cases"]
    return []
