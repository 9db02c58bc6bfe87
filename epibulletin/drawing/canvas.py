"""What a drawing function draws on. Each figure is drawn twice: for the page and for a phone."""

import math
from collections.abc import Iterable, Sequence
from datetime import date
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib import dates as mdates
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import FuncFormatter, NullFormatter
from numpy.typing import ArrayLike, NDArray

from epibulletin.drawing.backend import open_figure
from epibulletin.wording.formatting import MONTHS, Formatter, Language

WIDE_INCHES = 6.7
NARROW_INCHES = 3.6
MOST_HOVER_BANDS = 190
_SIDES = np.array([-1, 1, 1, -1])


class Bands(NamedTuple):
    """Upright strips of a panel, each with a tip. `days` are their middles."""

    axes: Axes
    days: NDArray[np.float64]
    width: float
    texts: Sequence[str]


class Canvas:
    def __init__(self, language: Language, narrow: bool) -> None:
        self.format = Formatter(language)
        self.narrow = narrow
        self.width = NARROW_INCHES if narrow else WIDE_INCHES
        self.figure = open_figure(self.width, 2.4)
        self.tips: list[str] = []
        self.bands: list[Bands] = []

    def axes(self, height: float = 2.4) -> Axes:
        """One panel, `height` inches tall."""
        return self.panels(1, height)[0]

    def panels(
        self,
        count: int,
        height: float = 2.2,
        *,
        columns: int | None = None,
        narrow_columns: int = 1,
        **sharing: Any,
    ) -> list[Axes]:
        """Panels, each `height` inches tall: side by side on the page, stacked on a phone."""
        across = min(count, narrow_columns if self.narrow else columns or count)
        rows = math.ceil(count / across)
        self.figure.set_size_inches(self.width, height * rows)
        grid = list(self.figure.subplots(rows, across, squeeze=False, **sharing).flat)
        for spare in grid[count:]:
            spare.remove()
        return grid[:count]

    def tip(self, artist: Artist, text: str) -> None:
        """Show `text` when the reader points at or focuses on the artist."""
        artist.set_gid(self.name_tip(text))

    def name_tip(self, text: str) -> str:
        """The id for a group of the drawing that is to show this text."""
        self.tips.append(text)
        return f"tip-{len(self.tips) - 1}"

    def tip_dates(self, axes: Axes, dates: Iterable[date], texts: Sequence[str]) -> None:
        """Tips on invisible bands, one for each of the latest evenly spaced dates."""
        days = mdates.date2num(pd.DatetimeIndex(list(dates)))
        width = float(np.diff(days).min()) if len(days) > 1 else 1.0
        if len(days) != len(texts):
            raise ValueError(f"tip_dates has {len(days)} dates and {len(texts)} texts.")
        latest = slice(-MOST_HOVER_BANDS, None)
        self.bands.append(Bands(axes, days[latest], width, list(texts)[latest]))

    def date_bars(
        self,
        axes: Axes,
        dates: Iterable[date],
        heights: ArrayLike,
        width: pd.Timedelta,
        bottoms: ArrayLike = 0,
        **style: Any,
    ) -> None:
        """Bars in one style, as one shape: Matplotlib's own take a millisecond each."""
        index = pd.DatetimeIndex(list(dates))
        axes.xaxis.update_units(index)
        low = np.broadcast_to(np.asarray(bottoms, dtype=float), len(index))
        high = low + np.asarray(heights, dtype=float)
        across = mdates.date2num(index)[:, None] + width / pd.Timedelta(days=2) * _SIDES
        corners = np.dstack([across, np.column_stack([low, low, high, high])])[np.isfinite(high)]
        shape = PathPatch(Path.make_compound_path_from_polys(corners), **{"lw": 0} | style)
        shape.sticky_edges.y.append(0)
        axes.add_artist(shape)
        axes.update_datalim(corners.reshape(-1, 2))
        axes.autoscale(None)  # type: ignore[arg-type]

    def date_axis(self, axes: Axes, most_ticks: int | None = None) -> None:
        """Dates in the bulletin's language, with the year where it changes. Call it last."""
        start, end = (pd.Timestamp(mdates.num2date(x)).tz_localize(None) for x in axes.get_xlim())
        room = most_ticks or max(3, int(axes.get_position().width * self.width / 0.62))
        for frequency in ("D", "2D", "W-MON", "2W-MON", "MS", "2MS", "QS", "2QS", "YS", "2YS"):
            ticks = pd.date_range(start.ceil("D"), end, freq=frequency)
            if len(ticks) <= room:
                break
        ticks = ticks[:: math.ceil(len(ticks) / room) or 1]
        labels = [
            self._date_label(tick, frequency, tick.year != getattr(before, "year", None))
            for before, tick in pairwise([None, *ticks])
        ]
        axes.set_xticks(mdates.date2num(ticks), labels)

    def number_axis(self, axis: Axis, *, percent: bool = False) -> None:
        """Thousands separators and no exponents, on linear and logarithmic scales."""

        def label(value: float, _: int) -> str:
            number = f"{round(100 * value if percent else value, 8) + 0.0:,.12g}"
            return number.replace("-", "−") + ("%" if percent else "")

        axis.set_major_formatter(FuncFormatter(label))
        axis.set_minor_formatter(NullFormatter())

    def label_ends(self, axes: Axes, ends: Sequence[tuple[float, str, str]]) -> None:
        """Name lines in the right margin, from (last value, text, colour). Set limits first."""
        to_fraction = axes.transData + axes.transAxes.inverted()
        line = 0.17 / (axes.get_position().height * self.figure.get_figheight())
        ordered = sorted(end for end in ends if math.isfinite(end[0]))
        heights = [float(np.clip(to_fraction.transform((1, y))[1], 0, 1)) for y, _, _ in ordered]
        for index in range(1, len(heights)):
            lines = sum(text.count("\n") + 1 for _, text, _ in ordered[index - 1 : index + 1])
            heights[index] = max(heights[index], heights[index - 1] + line * lines / 2)
        overshoot = max([1.0, *heights]) - 1
        for height, (_, text, colour) in zip(heights, ordered, strict=True):
            place = (1.01, height - overshoot)
            axes.text(*place, text, transform=axes.transAxes, color=colour, va="center")

    def _date_label(self, day: pd.Timestamp, frequency: str, with_year: bool) -> str:
        japanese = self.format.language == "ja"
        year = f"{day.year}年" if japanese else str(day.year)
        if frequency.endswith("YS"):
            return year
        label = f"{day.month}月" if japanese else MONTHS[day.month - 1][:3]
        if not frequency.endswith("S"):
            label = f"{day.month}/{day.day}" if japanese else f"{day.day} {label}"
        return f"{label}\n{year}" if with_year else label
