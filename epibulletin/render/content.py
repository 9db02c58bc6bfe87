"""What a section hands to the renderer. Every string here is plain text, never markup."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from enum import IntEnum
from pathlib import Path
from typing import TYPE_CHECKING, Any, Concatenate, Literal, cast

from analyses.trends import Direction
from epibulletin.pipeline.tasks import P, call
from epibulletin.wording.words import Words

if TYPE_CHECKING:
    import pandas as pd

    from epibulletin.drawing.canvas import Canvas

# Unavailable is no fault: the input is absent, too old or too thin. Failed is one.
Status = Literal["ok", "unavailable", "failed"]
SPARKLINE_WEEKS = 12
# Their results do not follow the week's cases, so they come after the weekly sections.
STANDING_STUDIES = ("mask-mandates", "suicide", "transmission", "pooled-testing")


class Importance(IntEnum):
    """Orders the key messages; those that do not fit on page one are left out from the bottom."""

    BACKGROUND = 10  # A study whose result does not change from week to week.
    CONTEXT = 30
    NOTABLE = 50
    ATTENTION = 70  # Something changed for the worse.
    HEADLINE = 90
    WARNING = 100  # The figures themselves may mislead.


@dataclass(frozen=True)
class Message:
    text: str
    importance: int
    # Sends the issue to the lists that get mail only when there is an alert.
    alert: bool = False
    # Kept out of subject lines, previews and the archive's index.
    sensitive: bool = False
    # For a warning about the counts, its `analyses.trust.Reason`, so that no other repeats it.
    topic: str = ""
    # The sections whose first message this one has taken in, and stands in for on page one.
    covers: Sequence[str] = ()


@dataclass(frozen=True)
class Level:
    """How high an indicator stands against its thresholds."""

    word: str
    # Sets the shade: from 0, below the first threshold, to 4, the highest level there is.
    severity: int


@dataclass(frozen=True)
class Indicator:
    """A row of the table on page one."""

    label: str
    this_week: str
    last_week: str
    direction: Direction
    # In place of the direction's own word, where that is not a comparison of the two columns.
    word: str = ""
    # Such as "per 100,000 people". It follows the label, in smaller type.
    unit: str = ""
    level: Level | None = None
    # The last day of its latest week, which page one states where it is not the issue's.
    week_end: date | None = None
    # For the sparkline: a value a week, oldest first, with None for a gap.
    history: Sequence[float | None] = ()
    # What another section's `Content.levels` calls this row.
    key: str = ""
    # When the table is full, the least important rows move to page two.
    importance: int = Importance.NOTABLE


def trace(weekly: Iterable[float]) -> list[float | None]:
    """An indicator's `history`, from values a week apart in which NaN is a gap."""
    latest = list(weekly)[-SPARKLINE_WEEKS:]
    return [float(f"{value:.6g}") if math.isfinite(value) else None for value in latest]


@dataclass(frozen=True)
class Fact:
    """A number or finding on page one. A mailed issue is corrected only when one of these moves."""

    # Unique in its section, and the same in every language and release.
    key: str
    # A number; or for a finding a code, such as "up" or the codes of its areas; or None if unknown.
    value: float | str | None
    # A correction reads "<label>: <text>. The earlier edition gave: <its text>."
    label: str
    text: str
    # A number that moves by no more than this has not changed, whatever share of it that is.
    tolerance: float = 0.0


@dataclass(frozen=True)
class Figure:
    # Unique in the bulletin: start it with the section's name.
    name: str
    # "module:function", called as function(canvas, **arguments) and cached.
    draw: str
    arguments: Mapping[str, object]
    caption: str
    # States the finding, for readers who cannot see the figure.
    alt: str
    # The name, in `Content.data`, of the numbers behind it.
    data: str


def drawn_by(
    function: Callable[Concatenate[Canvas, P], None],
    /,
    *positional: P.args,
    **arguments: P.kwargs,
) -> tuple[str, dict[str, object]]:
    """A figure's `draw` and `arguments`, in a form that mypy checks. Give arguments by keyword."""
    task = call(cast(Callable[P, None], function), *positional, **arguments)
    return task.function, task.arguments


@dataclass(frozen=True)
class Table:
    name: str
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    # A letter for each column: l (text) or r (numbers).
    align: str
    # The PDF stops after this many rows and points to `data`; the HTML shows them all.
    print_rows: int | None = None
    data: str | None = None


@dataclass(frozen=True)
class Content:
    # The variables of the section's template.
    values: dict[str, Any] = field(default_factory=dict)
    figures: Sequence[Figure] = ()
    tables: Sequence[Table] = ()
    # Written to tables/<name>.csv.
    data: dict[str, pd.DataFrame] = field(default_factory=dict)
    # Further text files, by their path in the issue folder.
    files: dict[str, str] = field(default_factory=dict)
    messages: Sequence[Message] = ()
    indicators: Sequence[Indicator] = ()
    front_tables: Sequence[Table] = ()
    # Paragraphs for the methods section, with the settings in force.
    method: Sequence[str] = ()
    # JSON that the next issue reads as `context.previous`. It is published in the manifest.
    memory: dict[str, Any] = field(default_factory=dict)
    # Published and mailed, so nothing sensitive. With none, the indicators stand in for them.
    facts: Sequence[Fact] = ()
    # In place of the section's usual heading.
    title: str = ""
    # Levels for other sections' indicators, by `Indicator.key`.
    levels: Mapping[str, Level] = field(default_factory=dict)
    # Takes the curve's place on page one, at phone width. It is not one of `figures`.
    front_figure: Figure | None = None


@dataclass(frozen=True)
class Part:
    """A section as it stands in one issue."""

    name: str
    words: Words
    status: Status
    content: Content = field(default_factory=Content)
    # Shown in place of the content unless the status is ok.
    notice: str | None = None
    # The editor's Markdown: the one exception to plain text.
    note: str | None = None

    @property
    def title(self) -> str:
        return self.content.title or self.words("title")

    @property
    def is_standing(self) -> bool:
        return self.name in STANDING_STUDIES


@dataclass(frozen=True)
class Document:
    title: str
    publisher: str | None
    # "Week 2, 2021 (11–17 January 2021)" and "Data to 18 January 2021".
    period: str
    data_line: str
    as_of: date
    simulated: bool
    words: Words
    parts: Sequence[Part]
    # Searched in order: the operator's overrides, plug-ins' folders, the bundled templates.
    template_folders: Sequence[Path]
    # "#rrggbb" for primary and accent.
    colours: dict[str, str]
    logo: Path | None
