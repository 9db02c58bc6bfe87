"""Positives among tests, and shares of a whole, with the small counts withheld."""

import numpy as np
import pandas as pd

from analyses.disclosure import choose_withheld, is_too_small, leaves_small_rest
from analyses.indicators.weeks import CLOSED_DAYS, is_daily
from epibulletin.inputs.check.periods import find_week_ends
from epibulletin.inputs.read.text import fold_value
from epibulletin.inputs.read.vocabulary import is_total
from epibulletin.rules.weeks import Convention


def withhold_proportions(
    rows: pd.DataFrame, limit: int, convention: Convention, total: str | None
) -> pd.DataFrame:
    """The negatives are a count too. Groups cover each other only where the table has their sum."""
    if (known := rows.dropna(subset=["positives", "tests"])).empty:
        return known
    sums = _sum_weeks(known, ["positives", "tests"], convention)
    positives, tests = (sums[column].unstack() for column in ("positives", "tests"))
    named = fold_value(total) if total else None
    is_whole = np.array([fold_value(x) == named if total else is_total(x) for x in tests.columns])
    is_whole |= tests.columns == ""
    counts = np.stack([positives, tests - positives])
    withheld = is_too_small(counts, limit)
    if is_whole.any():
        parts = counts[..., ~is_whole]
        rest = counts[..., is_whole.argmax()] - np.nansum(parts, axis=-1)
        sizes = np.arange(parts.shape[-1])
        withheld[..., ~is_whole] = choose_withheld(
            parts, sizes, limit, leaves_small_rest(rest, limit)
        )
    hidden = pd.DataFrame(withheld.any(axis=0), tests.index, tests.columns).stack()
    return sums.mask(hidden.reindex(sums.index), axis=0).reset_index()


def withhold_shares(rows: pd.DataFrame, limit: int, convention: Convention) -> pd.DataFrame:
    """A week goes whole, since shares of what was left would be wrong. No row is a count of 0."""
    if (known := rows.dropna(subset="count")).empty:
        return known
    sums = _sum_weeks(known, ["count"], convention)
    grid = sums["count"].unstack(fill_value=0)
    shown = grid.index[~is_too_small(grid, limit).any(axis=1)]
    return sums[sums.index.get_level_values("date").isin(shown)].reset_index()


def _sum_weeks(rows: pd.DataFrame, columns: list[str], convention: Convention) -> pd.DataFrame:
    ends = find_week_ends(rows["date"], convention)
    groups = rows.get("group", pd.Series("", rows.index)).fillna("").rename("group")
    sums = rows.groupby([ends, groups])[columns].sum()
    if not is_daily(rows["date"]):
        return sums
    last = rows["date"].max() + pd.Timedelta(days=CLOSED_DAYS)
    return sums[sums.index.get_level_values("date") <= last]
