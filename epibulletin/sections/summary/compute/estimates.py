"""Sets the nowcast beside the reported totals. The change is then that of the estimates."""

from __future__ import annotations

from copy import copy
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from analyses.level import Z

if TYPE_CHECKING:
    from analyses.nowcast.completion import Completion
    from analyses.summary.weekly import WeeklySummary


def add_estimates(
    reported: WeeklySummary, completed: WeeklySummary, nowcast: Completion
) -> WeeklySummary:
    """Each table gains `estimate, lower, upper`; `cases` and `rate` stay as reported."""
    spans = nowcast.weeks.set_index("date").reindex(reported.weeks["end"])
    weeks = _restate(reported.weeks, completed.weeks, completed.weeks["cases"].shift(), spans)
    spans = nowcast.areas.set_index("area").reindex(reported.areas["area"])
    areas = _restate(reported.areas, completed.areas, completed.areas["cases_before"], spans)
    periods = nowcast.periods.set_index("date").drop(columns="reported")
    curve = reported.curve.assign(average=completed.curve["average"]).join(periods, on="date")
    found = copy(reported)
    vars(found).update(weeks=weeks, areas=areas, curve=curve)
    return found


def _restate(
    reported: pd.DataFrame, completed: pd.DataFrame, before: pd.Series, spans: pd.DataFrame
) -> pd.DataFrame:
    """A rise or fall is clear only if neither chance nor the late reports could account for it."""
    spans, estimate = spans.set_axis(reported.index), completed["cases"]
    sd, ratio = spans["change_sd"].fillna(0), 1 + completed["change"]
    chance = 1 / estimate.clip(lower=1) + 1 / before.clip(lower=1)
    size = np.log(ratio.fillna(estimate + 1).clip(lower=1 / (before + 1)))
    is_unclear = (sd > 0) & (np.abs(size) < Z * np.sqrt(sd**2 + chance))
    direction = completed["direction"]
    return reported.assign(
        change=completed["change"],
        direction=direction.mask(is_unclear & (direction != "unknown"), "steady"),
        estimate=estimate,
        lower=spans["lower"],
        upper=spans["upper"],
        estimated_rate=completed["rate"],
        change_lower=ratio * np.exp(-Z * sd) - 1,
        change_upper=ratio * np.exp(Z * sd) - 1,
    )
