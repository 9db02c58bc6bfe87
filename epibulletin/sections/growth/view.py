"""The checks, as the sentences, the table and the figures need them."""

import math

import pandas as pd

from epibulletin.sections.growth.compute import RATIOS, Growth
from epibulletin.sections.growth.settings import GrowthSettings
from epibulletin.sections.view import BaseView

TABLE_WEEKS = 5
NOT_CHECKED = "not checked"


class View(BaseView[GrowthSettings, Growth]):
    @property
    def days(self) -> pd.DataFrame:
        return self.result.change.days

    @property
    def weeks(self) -> pd.DataFrame:
        """The last day of each week in the table, the latest first."""
        weeks = self.days.iloc[:: -7 // self.result.change.step_days].head(TABLE_WEEKS).copy()
        weeks.loc[weeks["date"].isin(self.result.doubted), "alarm"] = NOT_CHECKED
        weeks.loc[weeks["alarm"] == NOT_CHECKED, ["lower", "upper", *RATIOS]] = math.nan
        return weeks

    @property
    def shared(self) -> dict[str, object]:
        return {
            "region": self.context.region(self.words, self.settings.region),
            "start": self.result.change.wave.start,
            "end": self.result.change.wave.end,
        }
