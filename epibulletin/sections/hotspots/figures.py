"""The map of each scan's hotspots, and the history of the first scan's."""

from typing import TYPE_CHECKING

import pandas as pd

from epibulletin.pipeline.deferred import defer
from epibulletin.render.content import Figure, drawn_by
from epibulletin.sections.hotspots.compute import Outcome
from epibulletin.sections.hotspots.inputs import Cluster, count_window_days
from epibulletin.sections.hotspots.text import write_finding
from epibulletin.sections.hotspots.view import MOST_LISTED, View

if TYPE_CHECKING:
    from epibulletin.sections.hotspots import drawing
else:
    drawing = defer("epibulletin.sections.hotspots.drawing")

MOST_HISTORY_ROWS = 20


def draw_map(view: View, outcome: Outcome) -> Figure | None:
    if not outcome.hotspots or view.places is None:
        return None
    members = pd.DataFrame(
        [
            (area, each.cluster.rank, each.is_backlog, _write_tip(view, area, each.cluster))
            for each in outcome.hotspots
            for area in each.areas
        ],
        columns=["area", "rank", "backlog", "tip"],
    )
    drawn = drawn_by(
        drawing.draw_map,
        places=view.places,
        members=members,
        unknown=sorted({*outcome.silent, *outcome.request.left_out}),
        labels=view.labels("map", "leading", "other", "backlog", "none", "unknown"),
    )
    caption, alt = view.say_of(outcome, f"map.{outcome.model}"), write_finding(view, outcome)
    return Figure(f"hotspots-{outcome.model}-map", *drawn, caption, alt, view.name_data(outcome))


def _write_tip(view: View, area: str, cluster: Cluster) -> str:
    name = view.names[area]
    return view.words("map.tip", name=name, rank=cluster.rank, ratio=cluster.relative_risk)


def draw_history(view: View) -> Figure | None:
    words, history, dates = view.words, view.result.history, view.result.history_dates
    if history.empty or len(dates) < 4:
        return None
    counts = history.assign(leading=history["rank"] == 1).groupby("area")["leading"]
    ranked = counts.agg(["sum", "size"]).sort_values(["sum", "size"], ascending=False)
    shown = list(ranked.index[:MOST_HISTORY_ROWS])
    current = view.result.outcomes[0].hotspots
    # On a large map, the rows would all go to the areas of one past hotspot.
    by_hotspot = len(ranked) > 4 * MOST_HISTORY_ROWS and len(current) > 1
    if by_hotspot:
        shown = [hotspot.areas[0] for hotspot in current[:MOST_HISTORY_ROWS]]
    values = {
        "first": dates[0],
        "last": dates[-1],
        "weekly": (dates[1] - dates[0]).days > 1,
        "shown": len(shown),
        "areas": len(ranked),
        "by_hotspot": by_hotspot,
        "model": view.result.outcomes[0].model,
    }
    step = view.context.step_days
    limit = max(count_window_days(view.context) // 2 // step, 1) * step
    drawn = drawn_by(
        drawing.draw_history,
        history=history[history["area"].isin(shown)],
        rows=pd.DataFrame({"area": shown, "name": [view.names[area] for area in shown]}),
        dates=list(dates.date),
        short_days=limit,
        labels={key: words(f"history.{key}", days=limit) for key in ("long", "short", "other")},
    )
    sentences = [words("history.caption", **values), *_disown_lead(view)]
    caption = words("paragraph", sentences=sentences)
    alt = words("history.alt", name=view.names[ranked.loc[shown, "size"].idxmax()], **values)
    return Figure("hotspots-history", *drawn, caption, alt, "hotspots-history")


def _disown_lead(view: View) -> list[str]:
    """The history is the first scan's, while the section or page one may lead with another's."""
    result = view.result
    for outcome in (result.story[0], result.main):
        if outcome is not result.outcomes[0] and outcome.featured:
            names = view.list_areas(outcome.featured.areas, MOST_LISTED)
            return [view.words("history.other_scan", names=names)]
    return []
