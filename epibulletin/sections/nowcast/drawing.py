"""Reported counts as bars, with the estimate and its interval on top."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from epibulletin.drawing import theme
from epibulletin.drawing.canvas import Canvas

# A period whose interval is narrower than this share of the tallest bar is drawn as reported.
LEAST_SHOWN = 0.02


def draw_periods(
    canvas: Canvas, periods: pd.DataFrame, step_days: int, labels: dict[str, str]
) -> None:
    axes, width = canvas.axes(2.4), pd.Timedelta(days=0.85 * step_days)
    dates = periods["date"]
    canvas.date_bars(
        axes, dates, periods["reported"], width, fc=theme.BLUE, label=labels["reported"]
    )
    top = add_estimates(canvas, axes, periods, width, labels["to_come"])
    axes.set_ylim(0, 1.05 * max(1.0, top, periods["reported"].max()))
    axes.set_xlim(dates.min() - width, dates.max() + width)
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
    canvas.number_axis(axes.yaxis)
    canvas.figure.legend(loc="outside upper left", ncols=1 if canvas.narrow else 2)
    canvas.tip_dates(axes, dates, list(periods["tip"]))
    canvas.date_axis(axes)


def add_estimates(
    canvas: Canvas, axes: Axes, periods: pd.DataFrame, width: pd.Timedelta, label: str
) -> float:
    """On bars of `reported`. Returns the height needed, which one wild interval cannot set."""
    reach = periods[["reported", "lower", "upper"]]
    tallest = periods["estimate"].max()
    rows = periods[reach.max(axis=1) - reach.min(axis=1) > LEAST_SHOWN * tallest]
    if rows.empty:
        return 0.0
    gap = rows["estimate"] - rows["reported"]
    canvas.date_bars(axes, rows["date"], gap, width, rows["reported"], fc=theme.ORANGE, label=label)
    axes.vlines(rows["date"], rows["lower"], rows["upper"], color=theme.RUST, linewidth=0.6)
    return float(min(rows["upper"].max(), 2 * tallest))
