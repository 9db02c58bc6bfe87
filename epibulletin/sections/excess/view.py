"""The latest week's checks, arranged as the sentences and displays need them."""

from functools import cached_property
from typing import TYPE_CHECKING

import pandas as pd

from epibulletin.inputs.mapping.feeds import SOLE_DISEASE
from epibulletin.sections import levels
from epibulletin.sections.excess.settings import ExcessSettings
from epibulletin.sections.measures import capitalise
from epibulletin.sections.view import BaseView

if TYPE_CHECKING:
    from analyses.excess import ExcessResult  # noqa: F401

CHECKED = ["above", "within", "few cases"]
NEAREST = 3


class View(BaseView[ExcessSettings, "ExcessResult"]):
    @cached_property
    def latest(self) -> pd.DataFrame:
        """A row for each disease: the furthest above their threshold first, then as defined."""
        region, areas = self.result.region, self.result.areas
        rows = region.groupby("disease", sort=False).tail(1).set_index("disease")
        defined = [key for key in self.context.definition.diseases if key in rows.index]
        rows = rows.loc[defined + [key for key in rows.index if key not in defined]]
        # The run of weeks above the threshold that ends in this one.
        unbroken = (region["status"] == "above")[::-1].groupby(region["disease"]).cummin()
        rows = rows.assign(
            weeks_above=unbroken.groupby(region["disease"]).sum(),
            areas_above=(areas["status"] == "above").groupby(areas["disease"]).sum(),
            areas_checked=areas["status"].isin(CHECKED).groupby(areas["disease"]).sum(),
            height=_measure_height(rows).where(rows["status"] == "above", 0),
        )
        return rows.sort_values("height", ascending=False, kind="stable").reset_index()

    @cached_property
    def above(self) -> pd.DataFrame:
        return self.latest[self.latest["status"] == "above"]

    @cached_property
    def notable(self) -> pd.DataFrame:
        """Diseases that are high overall or somewhere; failing that, those nearest to it."""
        rows = self.latest.assign(height=_measure_height(self.latest))
        rows = rows.sort_values("height", ascending=False, kind="stable")
        local = rows[(rows["status"] != "above") & (rows["areas_above"] > 0)]
        flagged = pd.concat(
            [self.above, local.sort_values("areas_above", ascending=False, kind="stable")]
        )
        return flagged if len(flagged) else rows[rows["status"].isin(CHECKED)].head(NEAREST)

    @cached_property
    def areas_above(self) -> pd.DataFrame:
        rows = self.result.areas[self.result.areas["status"] == "above"]
        return rows.loc[_measure_height(rows).sort_values(ascending=False, kind="stable").index]

    @cached_property
    def raised(self) -> dict[str, str]:
        """The name of its level, for each disease whose level is raised."""
        entries = levels.list_entries(self.context, self.words)
        of_cases = (x for x in reversed(entries) if x.series.indicator is None)
        graded = {entry.series.disease or SOLE_DISEASE: entry for entry in of_cases}
        return {
            k: x.name(x.found.rank) for k, x in graded.items() if x.found.rank >= x.first_raised
        }

    @property
    def has_areas(self) -> bool:
        return self.result.areas["area"].nunique() > 1

    @property
    def has_diseases(self) -> bool:
        return len(self.latest) > 1

    def label(self, disease: str) -> str:
        """As it stands alone."""
        return capitalise(self.name_disease(disease) or self.words("all_cases"))

    def format_expected(self, expected: float) -> str:
        if 0 < expected < 0.05:
            return f"<{self.words.number(0.1, 1)}"
        return self.words.number(expected, 1 if expected < 10 else 0)

    @property
    def shared(self) -> dict[str, object]:
        methods = set(self.latest["method"]) - {""}
        # What "usual" means for the diseases together.
        basis = methods.pop() if len(methods) == 1 else "mixed"
        return {"end": self.latest["date"].max(), "basis": basis}


def _measure_height(rows: pd.DataFrame) -> pd.Series:
    """Farrington's exceedance score, with a case added so that a threshold of 0 can be ranked."""
    return (rows["cases"] - rows["expected"]) / (rows["threshold"] - rows["expected"] + 1).clip(1)
