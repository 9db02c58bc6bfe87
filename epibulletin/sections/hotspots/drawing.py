"""The map of hotspots, and their history by area and day."""

from datetime import date

import numpy as np
import pandas as pd
import shapely
from matplotlib import dates as mdates
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

from epibulletin.drawing import theme
from epibulletin.drawing.canvas import Canvas
from epibulletin.drawing.maps import Map
from epibulletin.drawing.projection import lay_out

MAP_COLOURS = {
    "leading": theme.ORANGE,
    "other": theme.PALE_ORANGE,
    "backlog": theme.PALE_BLUE,
    "none": theme.BLANK,
    "unknown": theme.GREY,
}
# Pale dots would vanish among the areas that are in no hotspot.
DOT_COLOURS = MAP_COLOURS | {"leading": theme.RUST, "other": theme.ORANGE, "none": theme.GRID}
HISTORY_COLOURS = {"long": theme.RUST, "short": theme.ORANGE, "other": theme.PALE_ORANGE}
MOST_NUMBERED = 6
# On a larger map names would cover the hotspots, so numbers stand alone.
MOST_AREAS_NAMED = 300
MOST_NAMED = 5
ROW_INCHES = 0.118


def draw_map(
    canvas: Canvas,
    places: pd.DataFrame,
    members: pd.DataFrame,
    unknown: list[str],
    labels: dict[str, str],
) -> None:
    """`members` has area, rank, backlog and tip: hotspots by rank, their largest area first."""
    heads = members.drop_duplicates("rank")[:MOST_NUMBERED].set_index("area")["rank"]
    is_crowded = len(places) > MOST_AREAS_NAMED
    numbered = [
        name if area not in heads else str(heads[area]) if is_crowded else f"{heads[area]}. {name}"
        for area, name in zip(places["area"], places["name"], strict=True)
    ]
    drawn = Map.alone(
        canvas, places.assign(name=numbered), 3.8 if is_crowded else _choose_height(places)
    )
    kinds = dict.fromkeys(drawn.shapes, "none") | dict.fromkeys(unknown, "unknown")
    clearest = members.loc[~members["backlog"], "rank"].min()
    for area, rank, backlog in members[["area", "rank", "backlog"]].itertuples(index=False):
        kinds[area] = "backlog" if backlog else "leading" if rank == clearest else "other"
    colours = MAP_COLOURS if "geometry" in places else DOT_COLOURS
    tips = dict(zip(members["area"], members["tip"], strict=True))
    drawn.fill({area: colours[kind] for area, kind in kinds.items()}, tips)
    for _, hotspot in members[members["rank"] <= MOST_NUMBERED].groupby("rank"):
        if hotspot["area"].isin(drawn.shapes).any():
            drawn.outline(hotspot["area"], dashed=bool(hotspot["backlog"].iloc[0]))
    used = {kinds[area] for area in drawn.shapes}
    drawn.legend({labels[kind]: colour for kind, colour in colours.items() if kind in used})
    # More names would cover the hotspots, and push their numbers outside them.
    others = members.loc[~members["area"].isin(heads.index), "area"]
    drawn.label([*heads.index, *(others if len(members) <= MOST_NAMED and not is_crowded else [])])


def _choose_height(places: pd.DataFrame) -> float:
    """In inches. A section may hold three maps, so only an upright region gets a tall one."""
    left, bottom, right, top = shapely.total_bounds(lay_out(places).shapes)
    return float(np.clip(4.5 * (top - bottom) / ((right - left) or 1), 2.1, 3.1))


def draw_history(
    canvas: Canvas,
    history: pd.DataFrame,
    rows: pd.DataFrame,
    dates: list[date],
    short_days: int,
    labels: dict[str, str],
) -> None:
    """`history` has as_of, area, rank and days. A cell ends on the day of its analysis."""
    axes = canvas.axes(ROW_INCHES * max(len(rows), 4) + (1.05 if canvas.narrow else 0.7))
    step = (dates[1] - dates[0]).days
    cells = history.assign(left=mdates.date2num(history["as_of"]) + 0.5 - step, kind="other")
    leading = cells["rank"] == 1
    cells.loc[leading, "kind"] = "short"
    cells.loc[leading & (cells["days"] > short_days), "kind"] = "long"
    cells["row"] = cells["area"].map({area: row for row, area in enumerate(rows["area"])})
    cells = cells.sort_values(["kind", "row", "left"])
    follows = (cells["left"].diff() == step) & (cells["row"].diff() == 0)
    runs = cells.groupby(["kind", "row", (~follows).cumsum()])["left"].agg(["min", "max"])
    for kind, spans in runs.reset_index(["kind", "row"]).groupby("kind"):
        boxes = shapely.box(
            spans["min"], spans["row"] - 0.42, spans["max"] + step, spans["row"] + 0.42
        )
        corners = shapely.get_coordinates(boxes).reshape(-1, 5, 2)[:, :4]
        outline = Path.make_compound_path_from_polys(corners)
        axes.add_artist(PathPatch(outline, fc=HISTORY_COLOURS[str(kind)], lw=0))
    first, last = mdates.date2num([dates[0], dates[-1]])
    axes.set(xlim=(first + 0.5 - step, last + 0.5), ylim=(len(rows) - 0.5, -0.5))
    axes.set_yticks(range(len(rows)), rows["name"], size=7)
    handles = [
        Patch(color=colour, label=labels[kind])
        for kind, colour in HISTORY_COLOURS.items()
        if (cells["kind"] == kind).any()
    ]
    canvas.figure.legend(handles=handles, loc="outside upper left", ncols=1 if canvas.narrow else 3)
    canvas.date_axis(axes)
