"""The suicide section's figures."""

from typing import TYPE_CHECKING

import pandas as pd

from epibulletin.pipeline.deferred import defer
from epibulletin.render.content import Figure, drawn_by
from epibulletin.sections.suicide import text
from epibulletin.sections.suicide.view import CLASSES, View

if TYPE_CHECKING:
    from epibulletin.sections.suicide import drawing
else:
    drawing = defer("epibulletin.sections.suicide.drawing")

MOST_TIPS = 400
LABELLED = 2


def draw_trend(view: View) -> Figure:
    years = view.result.study.years
    drawn = drawn_by(
        drawing.draw_trend,
        years=_add_tips(view, "trend.tip", years).drop(columns="deaths"),
        titles=view.titles,
        labels=view.labels("trend", "rate", "line", "band"),
    )
    caption, alt = view.say("trend.caption"), text.write_ratios(view)
    return Figure("suicide-trend", *drawn, caption, alt, "suicide-years")


def draw_ratios(view: View) -> list[Figure]:
    level = view.levels[0]
    rows = view.places[view.places["level"] == level]
    shapes = view.locate(level, rows["area"])
    if shapes is None or rows["ratio"].isna().all():
        return []
    has_tips = rows["area"].nunique() <= MOST_TIPS
    tips = [view.say(f"map.tip.{row.status}", row=row) for row in rows.itertuples() if has_tips]
    drawn = drawn_by(
        drawing.draw_ratios,
        places=shapes,
        values=rows[["area", "sex", "ratio", "signal", "status"]].assign(tip=tips or None),
        titles=view.titles,
        landmarks=_find_landmarks(rows),
        labels=view.labels("map", "legend", "withheld"),
        classes=[view.say(f"map.class_{k}") for k in range(5)],
    )
    caption = view.say("map.caption", areas=view.name_level(level))
    return [Figure("suicide-map", *drawn, caption, text.write_places(view)[1], "suicide")]


def draw_industries(view: View) -> list[Figure]:
    table, profiles = view.result.study.industries, view.result.study.profiles
    if table.empty:
        return []
    drawn = drawn_by(
        drawing.draw_industries,
        industries=_add_tips(view, "industries.tip", _name_industries(view, table)),
        profiles=_add_tips(view, "profiles.tip", _name_industries(view, profiles)),
        sexes=view.titles,
        labels=view.labels("industries", "title", "axis")
        | {f"profile_{key}": view.say(f"profiles.{key}") for key in ("title", "axis")},
    )
    caption = view.say("industries.caption")
    if len(profiles):
        sizes = profiles["places"].agg(["min", "max"]).tolist()
        caption = view.say("profiles.caption", fewest=sizes[0], most=sizes[1])
    alt = text.write_industries(view)[0]
    return [Figure("suicide-industries", *drawn, caption, alt, "suicide-industries")]


def draw_focus(view: View) -> list[Figure]:
    rows, code = view.focus, view.settings.focus
    shapes = None if rows.empty else view.locate("area", rows["area"])
    if shapes is None or code is None:
        return []
    shares = rows.dropna(subset="industry").drop_duplicates(["area", "industry"])
    shares = _name_industries(view, shares)
    shown = rows[rows["status"] != "withheld"].drop_duplicates(["area", "sex"])
    tips = [view.say("focus.tip", row=row) for row in shares.itertuples()]
    drawn = drawn_by(
        drawing.draw_focus,
        places=shapes,
        shares=shares[["area", "industry", "share"]].assign(tip=tips),
        classes=shown[["area", "sex", "rise_class"]].dropna(),
        sexes=view.titles,
        landmarks=_find_landmarks(view.places[view.places["area"].isin(rows["area"])]),
        labels=view.labels("classes", *CLASSES) | {"share": view.say("focus.share")},
    )
    facts = {
        "group": view.context.area_names(view.words, "suicide-groups")[code],
        "shown": shown["area"].nunique(),
        "total": rows["area"].nunique(),
        "shaded": bool(len(shares)),
    }
    caption, alt = view.say("focus.caption", **facts), view.say("focus.alt", **facts)
    return [Figure("suicide-focus", *drawn, caption, alt, "suicide-focus")]


def _name_industries(view: View, rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(industry=rows["industry"].map(view.name_industry))


def _add_tips(view: View, key: str, rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(tip=[view.say(key, row=x, sex=view.sexes[x.sex]) for x in rows.itertuples()])


def _find_landmarks(rows: pd.DataFrame) -> list[str]:
    """The largest places, named to give bearings: a name must not single out a high rate."""
    return list(rows.groupby("area")["expected"].sum(min_count=1).dropna().nlargest(LABELLED).index)
