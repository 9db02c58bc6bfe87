"""The reproduction number from a plain file of cases."""

from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path
from typing import Any, TypedDict

import pandas as pd

from analyses.counts import infer_step_days
from analyses.trust import Trust, judge_days
from epibulletin.pipeline.executors import open_executor
from epibulletin.rules.generation import Generation
from epibulletin.sections.rt.inputs import Batch, split_areas, tidy_estimates
from epibulletin.sections.trust import find_corrections
from epibulletin.standalone.arguments import list_days_off, read_counts, read_pools
from epibulletin.standalone.notes import Notes

DOUBTS = {
    "backlog": "look like a backlog",
    "holiday": "are disturbed by a holiday",
    "rebound": "are disturbed by a holiday and its rebound",
    "incomplete": "look incomplete",
    "unreported": "are all zero, and look unreported",
    "reporters": "come from other areas or sites than before",
}


class RtOptions(TypedDict):
    """Keywords of `estimate_rt`."""

    as_of: date | None
    since: date | None
    method: str
    incomplete_days: int
    window_days: int
    quasi_poisson: bool


def run_rt(
    notes: Notes,
    cases: Path,
    options: RtOptions,
    generation: Generation,
    *,
    pools: Sequence[str] = (),
    country: str | None = None,
    holidays: Sequence[date] = (),
    keep_backlogs: bool = False,
    date_order: str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> pd.DataFrame:
    as_of = options["as_of"]
    table = read_counts(notes, cases, as_of, date_order)
    dates = table.frame["date"]
    trust = judge_days(
        table.frame,
        holidays=list_days_off(dates, as_of, country, holidays),
        as_of=as_of,
        incomplete_days=options["incomplete_days"],
        corrections=find_corrections(table.repairs),
        keep_backlogs=keep_backlogs,
    )
    notes.warn(*_describe_trust(trust))
    if as_of and (as_of - (last := dates.max().date())).days >= infer_step_days(dates):
        notes.warn(f"there is no report after {last}, so the estimates stop there")
    areas = sorted(table.frame["area"].unique())
    if pools:
        groups = read_pools(pools, areas)
        batches = [Batch(cases=table.frame, groups=groups, borrow_from={})]
    else:
        batches = list(split_areas(table.frame, areas, options["method"]))
    arguments = [{**batch, **options, **generation.arguments, "trust": trust} for batch in batches]
    with open_executor(jobs if len(batches) > 1 else 1, scheduler, modules=[__name__]) as executor:
        found = pd.concat(executor.map(_estimate, arguments))
    return found if country or holidays else found.drop(columns="withheld")


def _describe_trust(trust: Trust) -> Iterator[str]:
    if count := len(trust.counts):
        yield (
            "backlogs, corrections and zeros that look unreported are left out of the fit for R "
            f"({count:,} in all)"
        )
    if doubt := trust.withheld:
        yield (
            f"the counts of {doubt.first} to {doubt.last} {DOUBTS[doubt.reason]}, "
            "so the latest trend is withheld"
        )


def _estimate(arguments: dict[str, Any]) -> pd.DataFrame:
    from analyses.rt import estimate_rt

    return tidy_estimates(estimate_rt(**arguments), ["withheld"])
