"""The study as the section words it. It holds published figures only, never the input's counts."""

from functools import cached_property

import pandas as pd

from epibulletin.errors import InputError, suggest
from epibulletin.sections.measures import capitalise
from epibulletin.sections.suicide.compute import Result
from epibulletin.sections.suicide.settings import SuicideSettings
from epibulletin.sections.view import BaseView

CLASSES = ("class_0", "class_1", "class_2")
NAME_TABLES = {"area": "suicide-areas", "group": "suicide-groups"}
BOUNDARY_TABLES = {"area": "suicide-boundaries", "group": "suicide-group-boundaries"}


class View(BaseView[SuicideSettings, Result]):
    @property
    def finest(self) -> str:
        """The level of the index's classes and of the industries."""
        return "group" if self.result.groups_only else "area"

    @cached_property
    def sexes(self) -> dict[str, str]:
        words, sexes = self.words, self.result.study.overall["sex"]
        return {sex: words(f"sex.{sex}") if words.has(f"sex.{sex}") else sex for sex in sexes}

    @cached_property
    def titles(self) -> dict[str, str]:
        """The sexes, as they head a panel or a row."""
        return {sex: capitalise(name) for sex, name in self.sexes.items()}

    @cached_property
    def places(self) -> pd.DataFrame:
        places = self.result.study.places.copy()
        if self.result.groups_only:
            places["level"] = "group"
        names = {k: self.context.area_names(self.words, table) for k, table in NAME_TABLES.items()}
        pairs = zip(places["level"].tolist(), places["area"].tolist(), strict=True)
        places.insert(2, "name", [names[level][area] for level, area in pairs])
        return places

    @cached_property
    def levels(self) -> list[str]:
        """The coarser first."""
        return list(self.places["level"].unique())

    @cached_property
    def focus(self) -> pd.DataFrame:
        """The areas of the chosen group, with their shares of the profiled industries."""
        code = self.settings.focus
        areas = self.places[self.places["level"] == "area"]
        groups = set(areas["group"].dropna())
        if code and groups and code not in groups:
            raise InputError(
                f"{self.context.definition.file}: sections.suicide.focus: no area is in the group "
                f"'{code}'. {suggest(code, sorted(groups))}"
            )
        columns = ["area", "name", "sex", "status", "rise_class"]
        chosen = areas.loc[areas["group"].isin([code] if code else []), columns]
        return chosen.merge(self.result.study.shares.round(1), on="area", how="left")

    @cached_property
    def shared(self) -> dict[str, object]:
        return {
            "region": self.context.region(self.words, self.settings.region),
            "limit": self.result.study.withheld_up_to,
            "year": self.result.study.year,
            "first": self.result.study.first_year,
            "last": self.result.study.year - 1,
            "areas": self.name_level(self.finest),
        }

    def name_level(self, level: str) -> str:
        label = self.settings.area_label if level == "area" else self.settings.group_label
        return self.words.text(label) if label else self.words(f"level.{level}")

    def name_industry(self, code: str) -> str:
        return self.words.text(self.settings.industry_names.get(code, code))

    def locate(self, level: str, areas: pd.Series) -> pd.DataFrame | None:
        """What a map draws of these places; None if it has a position for under half of them."""
        shapes = self.context.places(self.words, NAME_TABLES[level], BOUNDARY_TABLES[level])
        if shapes is None:
            return None
        position = shapes.columns.intersection(["geometry", "latitude"])
        shapes = shapes[shapes["area"].isin(areas) & shapes[position].notna().any(axis=1)]
        return shapes.reset_index(drop=True) if 2 * len(shapes) >= areas.nunique() else None
