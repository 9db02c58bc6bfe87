"""Weekly cases against their expected range, and the wave's curve."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from epibulletin.drawing import theme
from epibulletin.drawing.canvas import Canvas


def draw_checks(canvas: Canvas, days: pd.DataFrame, labels: dict[str, str]) -> None:
    axes = canvas.axes(2.3)
    band: dict[str, Any] = {"color": theme.PALE_BLUE, "linewidth": 0, "label": labels["range"]}
    axes.plot(days["date"], days["week_cases"], color=theme.NAVY, label=labels["week"])
    if days["upper"].count() > 1:
        axes.fill_between(days["date"], days["lower"], days["upper"], **band)
    else:
        axes.vlines(days["date"], days["lower"], days["upper"], **band | {"linewidth": 6}, zorder=1)
    for alarm, marker, colour in [("above", "^", theme.RUST), ("below", "v", theme.TEAL)]:
        rows = days[days["alarm"] == alarm]
        if not rows.empty:
            style: dict[str, Any] = {
                "color": colour,
                "markersize": 4.5,
                "label": labels[alarm],
                "clip_on": False,
            }
            axes.plot(rows["date"], rows["week_cases"], marker, **style)
    # An early, very wide range must not flatten the counts.
    highest = max(days["week_cases"].fillna(0).max(), 1)
    axes.set_ylim(0, 1.05 * min(max(highest, days["upper"].max()), 1.6 * highest))
    canvas.figure.legend(loc="outside upper left", ncols=2 if canvas.narrow else 4)
    _finish(canvas, axes, days)


def draw_curve(canvas: Canvas, days: pd.DataFrame, labels: dict[str, str]) -> None:
    cases, index = canvas.panels(2, 2.0)
    width = 0.85 * days["date"].diff().min()
    style = {"fc": theme.PALE_BLUE, "label": labels["reported"]}
    canvas.date_bars(cases, days["date"], days["cases"], width, **style)
    cases.plot(days["date"], days["fitted"], color=theme.NAVY, label=labels["fitted"])
    cases.set_ylim(0, 1.25 * days[["cases", "fitted"]].max(axis=None))
    cases.set_title(labels["cases"])
    cases.legend(loc="upper left", borderaxespad=0.1, ncols=2)
    index.plot(days["date"], days["k_value"], color=theme.NAVY)
    index.set_ylim(0, 1)
    index.set_title(labels["k_value"])
    for axes in (cases, index):
        _finish(canvas, axes, days)


def _finish(canvas: Canvas, axes: Axes, days: pd.DataFrame) -> None:
    step = days["date"].diff().min()
    axes.set_xlim(days["date"].min() - step, days["date"].max() + step)
    canvas.number_axis(axes.yaxis)
    canvas.tip_dates(axes, days["date"], list(days["tip"]))
    canvas.date_axis(axes)
