"""Each measure's level and season, as the sentences, tables and figures need them."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from analyses.levels.states import UNKNOWN
from epibulletin.render.content import Level
from epibulletin.sections.levels.compute import Assessment
from epibulletin.sections.levels.settings import LevelsSettings
from epibulletin.sections.measures import Measure, capitalise
from epibulletin.sections.series import Series
from epibulletin.sections.view import BaseView
from epibulletin.settings.definition import Definition
from epibulletin.wording.words import Words

# The shade of each level from the first threshold up, by the number of thresholds.
SEVERITIES = {1: (3,), 2: (2, 4), 3: (1, 2, 4), 4: (1, 2, 3, 4)}


@dataclass(frozen=True)
class Entry:
    found: Assessment
    definition: Definition
    words: Words

    @property
    def series(self) -> Series:
        return self.found.series

    @cached_property
    def measure(self) -> Measure:
        return Measure(self.series, self.definition, self.words)

    @property
    def value(self) -> float:
        return float(self.found.weeks["value"].iloc[-1])

    def name(self, rank: int) -> str:
        """Of a level, as it stands inside a sentence."""
        found, words = self.found, self.words
        if rank == UNKNOWN:
            return words.number(None)
        if rank == 0 and found.scale.below:
            return words.text(found.scale.below)
        if rank == 0:
            return words(f"level.below_{found.method}", first=self.name(1))
        name = words.text(found.steps[rank - 1].name)
        return words(f"level.{name}") if found.method == "mem" else name

    def severity(self, rank: int) -> int:
        return (0, *SEVERITIES[len(self.found.steps)])[rank]

    @property
    def level(self) -> Level | None:
        rank = self.found.rank
        return None if rank == UNKNOWN else Level(capitalise(self.name(rank)), self.severity(rank))

    def limit(self, value: float) -> str:
        """A fixed threshold is printed as it was given."""
        if self.found.method == "mem":
            return self.measure.number(value)
        return self.measure.number(value, len(f"{value:.6f}".rstrip("0").partition(".")[2]))

    @cached_property
    def raised_areas(self) -> pd.DataFrame:
        """Those above the level that only says that the season is on."""
        areas = self.found.areas
        if areas is None:
            return pd.DataFrame(columns=["area", "value", "count", "rank", "rank_before"])
        return areas[areas["rank"] >= self.first_raised]

    @property
    def raised_by_rank(self) -> dict[int, pd.DataFrame]:
        """`raised_areas`, the highest level first."""
        areas = self.raised_areas
        return {rank: areas[areas["rank"] == rank] for rank in areas["rank"].unique()}

    @property
    def first_raised(self) -> int:
        steps = self.found.steps
        return 2 if len(steps) > 1 and steps[0].opens_season else 1

    @property
    def has_risen(self) -> bool:
        return self.found.rank > self.found.rank_before != UNKNOWN

    def name_season(self, year: int) -> str:
        return self.words("season_name", year=int(year), spans_years=self.found.first_week > 1)


class View(BaseView[LevelsSettings, list[Assessment]]):
    @cached_property
    def entries(self) -> list[Entry]:
        return [Entry(found, self.context.definition, self.words) for found in self.result]

    @cached_property
    def graded(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.level]

    @property
    def lead(self) -> Entry:
        return next(iter(self.graded), self.entries[0])

    @property
    def methods(self) -> list[str]:
        return list(dict.fromkeys(x.found.method for x in self.entries if x.found.steps))

    @cached_property
    def past_seasons(self) -> dict[str, list[int]]:
        """Those that each chart draws, by the key of its series."""
        chosen = {}
        for entry in self.entries:
            known = entry.found.weeks.dropna(subset="value")["season"].unique()
            past = [int(x) for x in known[:-1] if x not in entry.found.leave_out]
            chosen[entry.series.key] = past[-self.settings.past_seasons :]
        return chosen

    @property
    def shared(self) -> dict[str, object]:
        given = self.settings.areas_are
        return {"areas": self.words.text(given) if given else self.words("areas_are")}
