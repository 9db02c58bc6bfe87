"""Reads everything that a definition names, and gathers every problem."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date

import pandas as pd

from analyses.counts import DAILY, infer_step_days
from epibulletin.errors import Problems, refuse
from epibulletin.inputs.check.account import ITEMS, reconcile
from epibulletin.inputs.check.repairs import summarise_repairs
from epibulletin.inputs.fetch.snapshots import take_snapshots
from epibulletin.inputs.issue_tables import IssueTables
from epibulletin.inputs.specs import (
    ALL_REGION_CASES,
    AREAS,
    BOUNDARIES,
    CASES,
    REGION_CASES,
    UNASSIGNED,
    CheckedTable,
    TableSpec,
)
from epibulletin.issue.archive import list_issues
from epibulletin.issue.building import Build
from epibulletin.issue.drafting import read_main_tables
from epibulletin.issue.options import Options
from epibulletin.issue.oversights import find_oversights
from epibulletin.pipeline.progress import Progress
from epibulletin.pipeline.runner import Runner
from epibulletin.sections.registry import outline_sections, plan_sections
from epibulletin.settings.definition import Definition
from epibulletin.settings.mail import split_mailbox
from epibulletin.store.cache import Cache


@dataclass
class Report:
    # A line for each table that could be read, and under it one for each kind of repair.
    lines: list[str] = field(default_factory=list)
    problems: Problems = field(default_factory=Problems)


def check_definition(definition: Definition, options: Options, progress: Progress) -> Report:
    store, mirror = options.store_of(definition), options.mirror
    as_of, report = options.chosen_date(definition), Report()
    specs = {spec.name: spec for spec in (CASES, AREAS, BOUNDARIES)}
    plan, issues = None, set(list_issues(options.archive_of(definition)))
    with report.problems.gathering():
        plan = plan_sections(definition)
        specs = plan.specs
    sources = take_snapshots(definition, store=store, mirror=mirror, progress=progress, as_of=as_of)
    runner = Runner(Cache(store))
    tables = IssueTables(definition, sources, specs, as_of=as_of, store=store, runner=runner)
    for name in filter(tables.has, specs):
        with report.problems.gathering():
            is_several = name == CASES.name and len(definition.diseases) > 1
            of_cases = ALL_REGION_CASES if is_several else REGION_CASES
            table = tables.get(of_cases if name == CASES.name else name)
            end = as_of or tables.find_default_date() if name == CASES.name else None
            issues |= {end} if end else set()
            for label, part in _split_diseases(name, table, definition):
                report.lines.append(f"{label}: {_describe(part.frame, specs[name])}")
                report.lines += [f"  - {line}" for line in summarise_repairs(part.repairs)]
                if end and not part.frame.empty:
                    report.lines += _write_account(part.account, end)
    if plan and issues:
        oversights = find_oversights(definition, outline_sections(definition), issues)
        report.lines += [f"Warning: {line}" for line in oversights]
    report.problems = Problems(dict.fromkeys([*report.problems, *_check_readers(definition)]))
    return report


def _check_readers(definition: Definition) -> Iterator[str]:
    """A malformed address stops no mail to the others, but its reader gets none."""
    if mail := definition.mail:
        for address in [*mail.to, *(x for each in mail.lists for x in each.to)]:
            try:
                split_mailbox(address)
            except ValueError as error:
                yield f"{definition.file}: mail: '{address}' is not an address; {error}."


def ingest_tables(build: Build) -> Iterator[str]:
    """A line for each table that is sound. The others' problems are raised together at the end."""
    tables, problems = read_main_tables(build.recipe(), build.plan, build.runner), Problems()
    for name in filter(tables.has, build.plan.specs):
        with problems.gathering():
            table = tables.get(name)
            yield f"{name}: {len(table.frame):,} rows, {len(table.repairs):,} repairs"
    refuse(problems)


def _split_diseases(
    name: str, table: CheckedTable, definition: Definition
) -> list[tuple[str, CheckedTable]]:
    if "disease" not in table.repairs:
        return [(name, table)]

    def select(key: str) -> CheckedTable:
        parts: list[pd.DataFrame] = [table.frame, table.repairs, table.account]
        frame, repairs, account = (part[part["disease"] == key] for part in parts)
        return CheckedTable(frame, repairs, account=account)

    return [(f"{name} of {key}", select(key)) for key in definition.diseases]


def _write_account(account: pd.DataFrame, end: date) -> list[str]:
    """The first line of figures is the sum of the others."""
    sums = reconcile(account, pd.Timestamp(end))
    width = max(len(ITEMS[item]) for item in sums.index)
    return [
        f"    {'':{width}} {'In all':>13} {f'Week to {end}':>19}",
        *(
            f"    {ITEMS[x]:{width}} {whole:>13,.0f} {week:>19,.0f}"
            for x, whole, week in sums.itertuples()
        ),
    ]


def _describe(frame: pd.DataFrame, spec: TableSpec) -> str:
    if frame.empty or spec.name != CASES.name:
        return f"{_count(len(frame), 'row')} with {', '.join(frame.columns)}"
    period = "daily" if infer_step_days(frame["date"]) == DAILY else "weekly"
    areas = len(set(frame["area"].unique()) - {UNASSIGNED})
    return (
        f"{_count(frame['cases'].sum(), 'case')} in {_count(areas, 'area')}, "
        f"{period}, from {frame['date'].min():%Y-%m-%d} to {frame['date'].max():%Y-%m-%d}"
    )


def _count(number: float, noun: str) -> str:
    return f"{number:,.0f} {noun}{'' if number == 1 else 's'}"
