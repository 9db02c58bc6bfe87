"""The scans as tasks, each given only the data up to its own last date.

So a task of this week's issue is the very task that next week's asks for as its past, and the
cache answers it unless those data have been revised.
"""

from datetime import date, timedelta
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from analyses.counts import WEEKLY
from analyses.errors import InsufficientDataError
from epibulletin.pipeline.deferred import defer
from epibulletin.pipeline.executors import map_in_threads
from epibulletin.pipeline.tasks import Task, call
from epibulletin.sections.hotspots.inputs import Request, choose_history_days
from epibulletin.sections.hotspots.settings import HotspotSettings
from epibulletin.sections.section import Context

if TYPE_CHECKING:
    from analyses import hotspots
else:
    hotspots = defer("analyses.hotspots")

# With a Gumbel tail, enough to place a cluster on one side of the threshold in a picture.
HISTORY_REPLICATIONS = 199
# Above this many areas the history has one analysis a week.
MOST_AREAS_DAILY = 300

Scan = Task[pd.DataFrame]


def run_scans(
    context: Context[HotspotSettings], present: list[Scan], past: list[Scan]
) -> tuple[list[pd.DataFrame], list[pd.DataFrame | None]]:
    """A past date with too few reports has no answer, and does not stop the section."""
    tasks = [*present, *past]

    def run(position: int) -> pd.DataFrame | None:
        try:
            return context.runner.run_task(tasks[position])
        except InsufficientDataError:
            if position < len(present):
                raise
            return None

    answers = map_in_threads(run, list(range(len(tasks))), context.runner.executor.workers)
    return [each for each in answers[: len(present)] if each is not None], answers[len(present) :]


def list_history_dates(context: Context[HotspotSettings], request: Request) -> pd.DatetimeIndex:
    last = context.last_report
    days = min(choose_history_days(context), (last - _find_start(context, request)).days + 1)
    step = WEEKLY if len(request.areas) > MOST_AREAS_DAILY else context.step_days
    return pd.date_range(end=last, periods=max(-(-days // step), 1), freq=f"{step}D")


def ask_for_day(context: Context[HotspotSettings], request: Request, day: date) -> Scan:
    return _ask(context, request, day, None)


def ask_for_history(
    context: Context[HotspotSettings], request: Request, dates: pd.DatetimeIndex
) -> list[Scan]:
    """Rougher scans of the dates before the last, a week to a task."""
    days: list[date] = list(dates.date)
    if len(days) > 1 and (days[1] - days[0]).days == WEEKLY:
        return [_ask(context, request, day, day) for day in days[:-1]]
    # The earliest week is asked for whole, as it was in the issues before.
    start = _find_start(context, request)
    return [
        _ask(context, request, last, max(last - timedelta(WEEKLY - 1), start))
        for last in reversed(days[-2::-WEEKLY])
    ]


def _find_start(context: Context[HotspotSettings], request: Request) -> date:
    """The earliest analysis has a study period longer than its longest cluster."""
    return request.first_date + timedelta(context.settings.max_days + 1)


def _ask(
    context: Context[HotspotSettings], request: Request, last: date, replay_from: date | None
) -> Scan:
    scan, settings, is_history = request.scan, context.settings, replay_from is not None
    end, after = pd.Timestamp(last), pd.Timestamp.min
    if request.study_days:
        days = max(request.study_days, 2 * context.step_days)
        after = pd.Timestamp(replay_from or last) - timedelta(days)
    return call(
        hotspots.scan,
        cases=request.cases[request.cases["date"].between(after, end, inclusive="right")],
        areas=request.areas,
        population=_cut_population(request.population, after, end),
        adjacency=request.adjacency,
        as_of=last,
        since=scan.since,
        study_days=request.study_days,
        replay_from=replay_from,
        model=scan.model,
        radius_km=request.radius_km,
        max_days=settings.max_days,
        max_areas=settings.max_areas,
        every_area=True,
        strata=["stratum"] if scan.strata else [],
        weekday=scan.weekday,
        overdispersion=scan.overdispersion,
        replications=HISTORY_REPLICATIONS if is_history else request.replications,
        gumbel=is_history or scan.gumbel,
        alpha=request.alpha,
        intervals=not is_history,
        seed=settings.seed,
    )


def _cut_population(
    table: pd.DataFrame | None, after: pd.Timestamp, end: pd.Timestamp
) -> pd.DataFrame | None:
    """A figure holds until the next and the first also before, so each area keeps a nearest one."""
    if table is None or "date" not in table:
        return table
    table = table.sort_values("date", kind="stable")
    areas = pd.factorize(table["area"])[0]
    start, stop = ((table["date"] <= day).sum() for day in (after, end))
    earlier = np.flatnonzero(~pd.Index(areas[:start]).duplicated(keep="last"))
    later = stop + np.flatnonzero(~pd.Index(areas).duplicated()[stop:])
    return table.take(np.r_[earlier, start:stop, later])
