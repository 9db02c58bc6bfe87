"""What the section found, also as plain fields for the sections that quote it."""

from dataclasses import dataclass

import pandas as pd

from analyses.trends import Direction
from analyses.trust import Doubt
from epibulletin.rules.generation import Generation

REGION, HOTSPOT, REST = "all", "hotspot", "rest"


@dataclass(frozen=True)
class Reading:
    """The region on the last date. A number that is not estimated is None."""

    # One of `analyses.trends.TRENDS`. It is "not estimated" also when it is withheld.
    trend: str
    # None too when no generation time is known.
    rt: float | None
    lower: float | None
    upper: float | None
    # The exponential rate per day.
    growth: float | None
    growth_lower: float | None
    growth_upper: float | None


@dataclass(frozen=True)
class Reproduction:
    # Both have the columns of `estimate_recent`. In `pooled`, the area is a key of `groups`.
    pooled: pd.DataFrame
    areas: pd.DataFrame
    groups: dict[str, list[str]]
    # None when there is no R to give, only a rate of growth.
    generation: Generation | None
    # Why the region has no trend word, whatever its number of cases.
    withheld: Doubt | None
    # In the last two weeks.
    had_holidays: bool
    # So many more or fewer cases lack an area than a week ago that no part has a trend word.
    areas_unsettled: bool
    # Days left out of the fit, so many in the last two weeks that no part has a trend word.
    gap: Doubt | None
    # By area: the cases of the seven days to `last`, NaN without a report.
    week_cases: pd.Series
    borrowers: list[str]
    # date, area, reason: the single counts that the fit treats as missing.
    left_out: pd.DataFrame
    # What the summary says of the weekly totals.
    week_direction: Direction
    area_directions: dict[str, Direction]
    # Their `week_cases` are shares of a sum, to be printed only all together.
    small_areas: set[str]

    def count_cases(self, areas: list[str]) -> float:
        inside = self.small_areas.intersection(areas)
        is_known = not inside or inside == self.small_areas
        return self.week_cases[areas].sum(min_count=1) if is_known else float("nan")

    @property
    def last(self) -> pd.Timestamp:
        return self.pooled["date"].max()

    @property
    def region(self) -> Reading:
        row = self.pooled[self.pooled["area"] == REGION].iloc[-1]
        numbers = row[["rt", "lower", "upper", "growth", "growth_lower", "growth_upper"]]
        return Reading(row["trend"], *(None if pd.isna(x) else float(x) for x in numbers))
