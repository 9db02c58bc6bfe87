"""The mask section's figures."""

from typing import TYPE_CHECKING

import pandas as pd

from epibulletin.pipeline.deferred import defer
from epibulletin.render.content import Figure, drawn_by
from epibulletin.sections.mask_mandates import text
from epibulletin.sections.mask_mandates.settings import AREAS, BOUNDARIES
from epibulletin.sections.mask_mandates.view import View

if TYPE_CHECKING:
    from epibulletin.sections.mask_mandates import drawing
else:
    drawing = defer("epibulletin.sections.mask_mandates.drawing")


def draw_map(view: View) -> list[Figure]:
    shapes = view.context.places(view.words, AREAS, BOUNDARIES)
    if shapes is None:
        return []
    places = view.places
    tips = [
        view.say("map.tip", row=row, group=view.groups[row.group], dated=pd.notna(row.start))
        for row in places.itertuples()
    ]
    values = places[["area", "group"]].assign(tip=tips)
    drawn = drawn_by(drawing.draw_map, places=shapes, values=values, groups=view.groups)
    sizes = places["group"].value_counts()
    counts = [view.say("map.count", name=name, count=sizes[g]) for g, name in view.groups.items()]
    caption, alt = view.say("map.caption"), view.say("map.alt", counts=counts)
    return [Figure("mask-mandates-map", *drawn, caption, alt, "mask-mandates")]


def draw_cases(view: View) -> list[Figure]:
    places = view.places.dropna(subset="cases_per_million")
    if places[["start", "mask_use"]].isna().all(axis=None):
        return []
    names = view.settings.stratum_names
    columns = ["area", "group", "start", "cases_per_million", "mask_use", "stratum"]
    tips = [view.say("cases.tip", row=row) for row in places.itertuples()]
    strata = sorted(places["stratum"].dropna().unique())
    drawn = drawn_by(
        drawing.draw_cases,
        places=places[columns].assign(tip=tips),
        groups=view.labels("short", *view.groups),
        strata={stratum: view.words.text(names.get(stratum, stratum)) for stratum in strata},
        labels=view.labels("cases.axis", "cases", "start", "mask_use"),
    )
    caption, alt = view.say("cases.caption"), " ".join(text.write_cases(view))
    return [Figure("mask-mandates-cases", *drawn, caption, alt, "mask-mandates")]


def draw_changes(view: View) -> list[Figure]:
    study, event = view.result.study, view.result.event
    places = view.places.dropna(subset="rt_change")
    if places.empty and event is None:
        return []
    weeks = event and event.weeks.assign(
        tip=[view.say("event.tip", row=row) for row in event.weeks.itertuples()]
    )
    keys = ("groups_title", "groups_axis", "event_title", "event_axis", "event_weeks")
    tips = [view.say("changes.tip", row=row) for row in places.itertuples()]
    drawn = drawn_by(
        drawing.draw_changes,
        places=places[["area", "group", "rt_change"]].assign(tip=tips),
        means=study.rt_change.groups,
        weeks=weeks,
        labels=view.labels("changes", *keys),
    )
    alt = text.write_headline(view) if event else " ".join(text.write_groups(view))
    data = "mask-mandates-event" if event else "mask-mandates"
    return [Figure("mask-mandates-rt", *drawn, view.say("changes.caption"), alt, data)]
