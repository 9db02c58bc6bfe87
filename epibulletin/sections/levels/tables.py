"""The levels and thresholds of each measure, the areas at a raised level, and their CSV."""

import pandas as pd

from analyses.levels.states import UNKNOWN
from epibulletin.render.content import Table
from epibulletin.sections.levels.compute import Step
from epibulletin.sections.levels.view import Entry, View
from epibulletin.sections.measures import capitalise

AREAS, SEASONS, THRESHOLDS = "levels-areas", "levels-seasons", "levels-thresholds"
MOST_NAMED = 50


def tabulate(view: View) -> list[Table]:
    rows = [
        [
            view.say("table.measure", label=entry.measure.label, unit=entry.measure.unit),
            entry.measure.number(entry.value),
            *(capitalise(entry.name(x)) for x in (entry.found.rank, entry.found.rank_before)),
            _list_thresholds(view, entry),
        ]
        for entry in view.graded
    ]
    header = view.header("table", "indicator", "value", "level", "before", "thresholds")
    table = Table("levels", view.say("table.caption"), header, rows, "lrlll", data="levels")
    return [table] if rows else []


def _list_thresholds(view: View, entry: Entry) -> str:
    def describe(rank: int, step: Step) -> str:
        until = None if step.end == step.start else entry.limit(step.end)
        values = {"start": entry.limit(step.start), "until": until, "method": entry.found.method}
        return view.say("table.threshold", level=entry.name(rank), **values)

    steps = [describe(*each) for each in enumerate(entry.found.steps, start=1)]
    return capitalise(view.say("table.steps", steps=steps))


def tabulate_areas(view: View) -> list[Table]:
    rows = [
        [
            entry.measure.label,
            capitalise(entry.name(rank)),
            view.words.number(len(areas)),
            _name_areas(view, entry, areas),
        ]
        for entry in view.graded
        for rank, areas in entry.raised_by_rank.items()
    ]
    header = [*map(capitalise, view.header("table", "indicator", "level", "count", "where"))]
    caption = capitalise(view.say("table.caption_areas"))
    return [Table(AREAS, caption, header, rows, "llrl", data=AREAS)] if rows else []


def _name_areas(view: View, entry: Entry, areas: pd.DataFrame) -> str:
    named = (
        view.say(
            "table.area",
            name=view.names[row["area"]],
            value=entry.measure.number(row["value"]),
            is_new=row["rank"] > row["rank_before"] != UNKNOWN,
        )
        for _, row in areas.iterrows()
    )
    return view.words.listing(named, MOST_NAMED)


def gather_data(view: View) -> dict[str, pd.DataFrame]:
    data = {
        "levels": pd.DataFrame(map(_summarise, view.entries)),
        SEASONS: pd.concat([list_seasons(view, x) for x in view.entries], ignore_index=True),
    }
    if thresholds := [row for entry in view.entries for row in _list_steps(entry)]:
        data[THRESHOLDS] = pd.DataFrame(thresholds)
    if areas := [
        _list_areas(view, x, x.found.areas) for x in view.graded if x.found.areas is not None
    ]:
        data[AREAS] = pd.concat(areas, ignore_index=True)
    return data


def _name(entry: Entry, rank: int) -> str:
    return "" if rank == UNKNOWN else entry.name(rank)


def _summarise(entry: Entry) -> dict[str, object]:
    found = entry.found
    return {
        "indicator": entry.series.key,
        "label": entry.measure.label,
        "unit": entry.measure.unit,
        "date": found.weeks["date"].iloc[-1],
        "value": entry.value,
        "level": _name(entry, found.rank),
        "rank": None if found.rank == UNKNOWN else found.rank,
        "level_before": _name(entry, found.rank_before),
        "method": found.method,
        "seasons": " ".join(map(str, found.seasons)),
        "refused": found.refusal or "",
    }


def _list_steps(entry: Entry) -> list[dict[str, object]]:
    key = {"indicator": entry.series.key}
    return [
        {**key, "rank": rank, "level": entry.name(rank), "start": step.start, "end": step.end}
        for rank, step in enumerate(entry.found.steps, start=1)
    ]


def list_seasons(view: View, entry: Entry) -> pd.DataFrame:
    weeks = entry.found.weeks
    shown = [*view.past_seasons[entry.series.key], weeks["season"].iloc[-1]]
    columns = ["indicator", "season", "week", "position", "date", "value", "count"]
    return weeks[weeks["season"].isin(shown)].assign(indicator=entry.series.key)[columns]


def _list_areas(view: View, entry: Entry, areas: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "indicator": entry.series.key,
            "area": areas["area"],
            "name": areas["area"].map(view.names),
            "value": areas["value"],
            "count": areas["count"],
            "level": [_name(entry, rank) for rank in areas["rank"]],
            "rank": areas["rank"].where(areas["rank"] != UNKNOWN),
            "level_before": [_name(entry, rank) for rank in areas["rank_before"]],
        }
    )
