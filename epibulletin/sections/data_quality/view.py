"""This week's reports and repairs, as the sentences and the table need them."""

from datetime import timedelta
from functools import cached_property

import pandas as pd

from epibulletin.inputs.check.account import reconcile
from epibulletin.inputs.mapping.feeds import SOLE_AREA
from epibulletin.inputs.specs import CASES, CheckedTable
from epibulletin.sections.data_quality.compute import Checks
from epibulletin.sections.measures import capitalise
from epibulletin.sections.registry import BUILT_IN, load_section
from epibulletin.sections.view import BaseView
from epibulletin.sections.withholding import count_as_reported
from epibulletin.settings.model import Settings

# An area silent for longer than this has stopped reporting, and is no news each week.
RECENT_WEEKS = 4


class View(BaseView[Settings, Checks]):
    @cached_property
    def names(self) -> dict[str, str]:
        names = self.context.area_names(self.words)
        names.setdefault(SOLE_AREA, self.context.region(self.words))
        return names

    @property
    def table(self) -> CheckedTable:
        return self.context.tables.get(CASES.name)

    @cached_property
    def balance(self) -> pd.DataFrame:
        if self.table.account is None:
            return pd.DataFrame(columns=["all", "week"], index=pd.Index([], name="item"))
        return reconcile(self.table.account, pd.Timestamp(self.context.week_end))

    @cached_property
    def cases(self) -> pd.DataFrame:
        return count_as_reported(self.context.table(CASES.name))

    @cached_property
    def repairs(self) -> pd.DataFrame:
        return self.context.repairs(CASES.name)

    @cached_property
    def reports(self) -> pd.Series:
        """How many of this week's periods each area reported, among the areas still reporting."""
        known = self.cases[self.cases["cases"].notna()]
        last = pd.Timestamp(self.context.last_report)
        active = known.loc[known["date"] > last - timedelta(weeks=RECENT_WEEKS), "area"].unique()
        reports = self.in_week(known)["area"].value_counts().reindex(active, fill_value=0)
        return reports.drop(self.of_kind("replaced")["area"], errors="ignore")

    @property
    def due(self) -> int:
        return 7 // self.context.step_days

    def in_week(self, table: pd.DataFrame, weeks_ago: int = 0) -> pd.DataFrame:
        end = pd.Timestamp(self.context.week_end - timedelta(weeks=weeks_ago))
        return table[table["date"].between(end - timedelta(days=6), end)]

    def of_kind(self, kind: str) -> pd.DataFrame:
        return self.repairs[self.repairs["kind"] == kind]

    @cached_property
    def table_names(self) -> dict[str, str]:
        """A table that one section reads goes by that section's title."""
        names, words = {name: name for name in self.context.tables.specs}, self.words
        for name in reversed([x for x in BUILT_IN if x in self.context.definition.sections]):
            names |= {spec.name: words.scoped(name)("title") for spec in load_section(name).tables}
        definition = self.context.definition
        strata = definition.sections.get("strata", {}).get("by", {})
        names |= {key: words.scoped("strata")("title") for key in strata}
        names |= {key: capitalise(words.text(x.label)) for key, x in definition.indicators.items()}
        return names | self.labels("data", "cases", "areas", "boundaries")

    @property
    def shared(self) -> dict[str, object]:
        return {"end": self.context.week_end, "weekly": self.context.step_days > 1}
