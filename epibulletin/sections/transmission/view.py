"""The fitted intervals, as the sentences and tables need them."""

from functools import cached_property
from typing import Protocol

from epibulletin.sections.transmission.compute import ONSET, Transmission
from epibulletin.sections.transmission.settings import TransmissionSettings
from epibulletin.sections.view import BaseView

SHARE = "presymptomatic-share"


class Estimate(Protocol):
    distribution: str
    estimate: float
    lower: float
    upper: float


class View(BaseView[TransmissionSettings, Transmission]):
    @cached_property
    def rows(self) -> dict[tuple[str, str], Estimate]:
        """The estimates, by quantity and statistic."""
        return {
            (row.quantity, row.statistic): row for row in self.result.fit.estimates.itertuples()
        }

    @property
    def share(self) -> Estimate | None:
        """Of transmission before symptoms. It is fitted only with an incubation period."""
        return self.rows.get((ONSET, SHARE))
