"""The advice as the section words it."""

from functools import cached_property

from epibulletin.sections.pooled_testing.compute import Result
from epibulletin.sections.pooled_testing.settings import PooledTestingSettings
from epibulletin.sections.view import BaseView


class View(BaseView[PooledTestingSettings, Result]):
    @cached_property
    def options(self) -> dict[str, dict[str, float]]:
        """By approach. There is no "one-round" where it does not pay."""
        return self.result.advice.options.set_index("approach").to_dict("index")

    @cached_property
    def shared(self) -> dict[str, object]:
        return self.settings.model_dump() | {
            "region": self.context.region(self.words, self.settings.region),
            "planned": self.percent(self.result.planned),
            "measured": self.result.positivity,
            "period": self.result.period,
            "best": self.options.get("one-round"),
            "two": self.options["two-stage"],
            "test_finds": self.percent(self.settings.sensitivity),
            "test_clears": self.percent(self.settings.specificity),
        }

    def percent(self, share: float) -> str:
        """With just the decimals that the share has."""
        digits = next((n for n in range(8) if abs(round(100 * share, n) - 100 * share) < 1e-9), 8)
        return self.words.percent(share, digits)
