"""The study as the section words it."""

from functools import cached_property

import pandas as pd

from epibulletin.sections.mask_mandates.compute import Result
from epibulletin.sections.mask_mandates.settings import AREAS, MandateSettings
from epibulletin.sections.view import BaseView

GROUPS = ("A", "B", "C", "D", "none", "unknown")


class View(BaseView[MandateSettings, Result]):
    @cached_property
    def places(self) -> pd.DataFrame:
        places = self.result.study.places.copy()
        places.insert(1, "name", places["area"].map(self.context.area_names(self.words, AREAS)))
        return places

    @cached_property
    def groups(self) -> dict[str, str]:
        """The names of the groups that have a place."""
        present = set(self.places["group"])
        return {group: self.say(f"group.{group}") for group in GROUPS if group in present}

    @cached_property
    def shared(self) -> dict[str, object]:
        settings, words = self.settings, self.words
        disease = settings.disease or self.context.definition.lead_disease
        return {
            "settings": settings.model_copy(update=self.result.generation.arguments),
            "region": self.context.region(words, settings.region),
            "disease": words.text(disease or words("disease")),
            "areas": words.text(settings.area_label or words("areas")),
            "period": words.period(settings.since, settings.until),
            "compared": words.period(settings.compare_since, settings.compare_until),
            "years": "–".join(map(str, sorted({settings.since.year, settings.until.year}))),
            "coverage": f"{settings.min_coverage:g}",
            "fall": f"{settings.max_mobility_fall:g}",
        }
