"""What every section's `View` starts from."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Generic

from epibulletin.pipeline.tasks import R
from epibulletin.sections.section import Context, S
from epibulletin.wording.words import Words

MOST_NAMED = 3


@dataclass(frozen=True)
class BaseView(Generic[S, R]):
    context: Context[S]
    result: R
    words: Words

    @property
    def settings(self) -> S:
        return self.context.settings

    @cached_property
    def names(self) -> dict[str, str]:
        return self.context.area_names(self.words)

    @property
    def disease(self) -> str | None:
        label = self.context.definition.lead_disease
        return self.words.text(label) if label else None

    @property
    def shared(self) -> dict[str, object]:
        """What any of the section's sentences may use, besides `disease`, `region` and `place`."""
        return {}

    def name_disease(self, key: str) -> str:
        """As it stands inside a sentence. Empty if the definition names none."""
        definition = self.context.definition
        return self.words.text(definition.diseases.get(key, definition.disease) or "")

    def say(self, key: str, **values: object) -> str:
        region = self.context.region(self.words)
        # `place` is for sentences that read well with no region, where the definition names none.
        place = region if self.context.definition.region else None
        subject = {"disease": self.disease, "region": region, "place": place}
        return self.words(key, **subject | self.shared | values)

    def list_areas(self, areas: Iterable[str], most: int = MOST_NAMED) -> str:
        return self.words.listing((self.names[area] for area in areas), most)

    def labels(self, group: str, *keys: str) -> dict[str, str]:
        return {key: self.say(f"{group}.{key}") for key in keys}

    def header(self, group: str, *keys: str) -> list[str]:
        return [self.say(f"{group}.{key}") for key in keys]
