"""The indicators side by side, each on a scale of its own."""

from typing import TypedDict

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import ScaledTranslation

from epibulletin.drawing import theme
from epibulletin.drawing.canvas import Canvas


class Panel(TypedDict):
    indicator: str
    title: str
    unit: str
    is_percent: bool
    is_stacked: bool
    # The code and name of each group that has a colour, and what to call the others.
    groups: list[list[str]]
    rest: str


def draw_weeks(canvas: Canvas, weeks: pd.DataFrame, panels: list[Panel]) -> None:
    count = len(panels)
    columns = 3 if count > 4 else min(count, 2)
    grid = canvas.panels(count, 2.2 if count == 1 else 1.45, columns=columns)
    for axes, panel in zip(grid, panels, strict=True):
        rows = weeks[weeks["indicator"] == panel["indicator"]]
        values = rows.pivot(index="date", columns="group", values="value")
        values = values / 100 if panel["is_percent"] else values
        if panel["is_stacked"]:
            _draw_stack(canvas, axes, values, panel)
        else:
            _draw_lines(axes, values, panel)
        axes.set_title(panel["title"], fontsize=theme.TEXT_POINTS, pad=14)
        axes.annotate(
            panel["unit"],
            (0, 1),
            (0, 4),
            "axes fraction",
            "offset points",
            color=theme.MUTED,
            fontsize=theme.SMALL_POINTS,
        )
        if len(panel["groups"]) > 1 and not values.empty:
            # Under the dates, where it narrows no panel.
            below = axes.transAxes + ScaledTranslation(0, -0.33, canvas.figure.dpi_scale_trans)
            axes.legend(
                loc="upper left",
                bbox_to_anchor=(0, 0),
                bbox_transform=below,
                ncols=5 - columns,
                fontsize=7,
                borderaxespad=0,
                borderpad=0,
                labelspacing=0.2,
            )
        if not weeks.empty:
            margin = pd.Timedelta(days=5)
            axes.set_xlim(weeks["date"].min() - margin, weeks["date"].max() + margin)
            canvas.date_axis(axes, most_ticks=None if count == 1 else 4)
        axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
        canvas.number_axis(axes.yaxis, percent=panel["is_percent"])


def _draw_lines(axes: Axes, values: pd.DataFrame, panel: Panel) -> None:
    named = dict(panel["groups"])
    for (group, name), colour in zip(named.items(), theme.SERIES, strict=False):
        if group in values and not (known := values[group].dropna()).empty:
            # A week between two gaps would otherwise not show.
            axes.plot(values.index, values[group], ".-", color=colour, label=name, markersize=1.5)
            axes.plot(known.index[-1], known.iloc[-1], "o", color=colour, markersize=3.5)
    for at, group in enumerate(values.columns.difference(list(named))):
        label = "" if at else panel["rest"]
        axes.plot(values.index, values[group], color=theme.GREY, lw=0.6, zorder=1, label=label)
    axes.set_ylim(0, 1.1 * values.max(axis=None) if values.gt(0).any(axis=None) else 1)


def _draw_stack(canvas: Canvas, axes: Axes, values: pd.DataFrame, panel: Panel) -> None:
    named = {group: name for group, name in panel["groups"] if group in values}
    parts = [(name, values[group]) for group, name in named.items()]
    if panel["rest"]:
        parts.append((panel["rest"], values.drop(columns=list(named)).sum(axis=1)))
    base, width = pd.Series(0.0, values.index), pd.Timedelta(days=6)
    for (name, part), colour in zip(parts, theme.SERIES, strict=False):
        canvas.date_bars(axes, part.index, part.where(part > 0), width, base, fc=colour, label=name)
        base += part.fillna(0)
    axes.set_ylim(0, 1)
