"""The rate map and the epidemic curve."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from matplotlib.ticker import MaxNLocator

from epibulletin.drawing import theme
from epibulletin.drawing.canvas import Canvas
from epibulletin.drawing.classes import classify
from epibulletin.drawing.maps import Map
from epibulletin.sections.nowcast.drawing import add_estimates


def draw_rates(
    canvas: Canvas,
    places: pd.DataFrame,
    values: pd.DataFrame,
    title: str,
    missing: str,
    named: Sequence[str],
    hotspot: Sequence[str] = (),
    news: Sequence[str] = (),
) -> None:
    """`values` has area, value and tip. `hotspot` and `news` are groups of areas to outline."""
    by_area = values.set_index("area")
    classes = classify(by_area["value"], theme.BLUES, canvas.format)
    drawn = Map.alone(canvas, places, most_height=3.9 - 1.3 * canvas.narrow)
    drawn.fill(classes.colours, by_area["tip"].to_dict())
    for areas, dashed in ((hotspot, False), (news, True)):
        if any(area in drawn.shapes for area in areas):
            drawn.outline(areas, theme.ORANGE, dashed)
    has_gaps = any(area not in classes.colours for area in drawn.shapes)
    drawn.legend(classes.legend | ({missing: theme.BLANK} if has_gaps else {}), title)
    drawn.label(named, most=2 * len(named))


def draw_curve(canvas: Canvas, curve: pd.DataFrame, step_days: int, labels: dict[str, str]) -> None:
    axes = canvas.axes(2.7 if canvas.narrow else 2.3)
    width = pd.Timedelta(days=0.85 * step_days)
    reported = curve.dropna(subset="cases")
    whole, partial = reported[~reported["incomplete"]], reported[reported["incomplete"]]
    fill = theme.PALE_BLUE if step_days == 1 else theme.BLUE
    canvas.date_bars(axes, whole["date"], whole["cases"], width, fc=fill, label=labels["cases"])
    if not partial.empty:
        hatched: dict[str, Any] = {"fc": "white", "ec": theme.GREY, "lw": 0.5, "hatch": "//////"}
        hatched["label"] = labels["incomplete"]
        canvas.date_bars(axes, partial["date"], partial["cases"], width, **hatched)
    top = 0.0
    if "to_come" in labels:
        estimated = reported.rename(columns={"cases": "reported"}).dropna(subset="estimate")
        top = add_estimates(canvas, axes, estimated, width, labels["to_come"])
    if step_days == 1 and curve["average"].notna().any():
        axes.plot(curve["date"], curve["average"], color=theme.NAVY, label=labels["average"])
    gaps = curve.loc[curve["cases"].isna(), "date"]
    if not gaps.empty:
        style: dict[str, Any] = {
            "color": theme.RUST,
            "markersize": 4,
            "clip_on": False,
            "zorder": 4,
        }
        axes.plot(gaps, [0] * len(gaps), "x", label=labels["missing"], **style)
    axes.set_ylim(0, 1.05 * max(1.0, top, reported["cases"].max()))
    axes.set_xlim(curve["date"].min() - width, curve["date"].max() + width)
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
    canvas.number_axis(axes.yaxis)
    canvas.figure.legend(loc="outside upper left", ncols=2 if canvas.narrow else 4)
    canvas.tip_dates(axes, curve["date"], list(curve["tip"]))
    canvas.date_axis(axes)
