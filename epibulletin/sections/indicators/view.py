"""The indicators' latest weeks, as the sentences, the table and the figure need them."""

import math
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from analyses.trends import Direction
from epibulletin.render.content import Level
from epibulletin.sections import levels
from epibulletin.sections.indicators.compute import Judged
from epibulletin.sections.indicators.settings import IndicatorsSettings
from epibulletin.sections.measures import Measure, find_course
from epibulletin.sections.view import BaseView


@dataclass(frozen=True)
class Row(Judged):
    measure: Measure
    level: Level | None

    @property
    def now(self) -> pd.Series:
        return self._take_week(0)

    @property
    def before(self) -> pd.Series:
        return self._take_week(1)

    @property
    def direction(self) -> Direction:
        return self.trend.direction if self.series.is_fresh else "unknown"

    @property
    def course(self) -> str:
        """The wording's key for its direction."""
        return find_course(self.trend) if self.series.is_fresh else "stale"

    def _take_week(self, ago: int) -> pd.Series:
        return self.series.weeks.reindex([len(self.series.weeks) - 1 - ago]).iloc[0]


class View(BaseView[IndicatorsSettings, list[Judged]]):
    @cached_property
    def rows(self) -> list[Row]:
        """In the order of the definition; an indicator's groups from the highest down."""
        definition, words = self.context.definition, self.words
        found = levels.name_levels(self.context, words)
        rows = [
            Row(
                **vars(x),
                measure=Measure(x.series, definition, words),
                level=found.get(x.series.key),
            )
            for x in self.result
        ]
        order = list(definition.indicators)

        def place(row: Row) -> tuple[int, bool, float]:
            value = row.now["value"]
            return (
                order.index(row.name),
                not row.series.is_fresh,
                0 if math.isnan(value) else -value,
            )

        return sorted(rows, key=place)

    @cached_property
    def by_name(self) -> dict[str, list[Row]]:
        names = self.context.definition.indicators
        return {name: [row for row in self.rows if row.name == name] for name in names}

    @cached_property
    def listed(self) -> list[Row]:
        """Without the parts of a whole that have no share in the last two weeks."""
        return [
            row
            for row in self.rows
            if row.series.kind != "shares" or row.now["count"] != 0 or row.before["count"] > 0
        ]

    @cached_property
    def leading(self) -> list[Row]:
        """Of shares, the largest stands for the rest."""
        return [
            row
            for rows in self.by_name.values()
            for row in (rows[:1] if rows[0].series.kind == "shares" else rows)
        ]

    @property
    def front(self) -> list[Row]:
        return [row for row in self.leading if row.keys.front_page]

    @property
    def kinds(self) -> list[str]:
        return list(dict.fromkeys(row.series.kind for row in self.rows))

    def name_course(self, row: Row) -> str:
        return self.words(f"course.{row.course}", span=row.trend.span)

    def name_source(self, row: Row) -> str:
        if row.keys.source:
            return self.words.text(row.keys.source)
        own = self.context.definition.sources_of(row.name).values()
        return "; ".join(dict.fromkeys(self.words.text(x.credit) for x in own if x.credit))
