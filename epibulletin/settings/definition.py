"""A bulletin definition: one TOML file."""

import json
import re
import tomllib
from datetime import date
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, PrivateAttr, field_validator, model_validator

from epibulletin.errors import InputError
from epibulletin.rules.generation import UNKNOWN, default_suits
from epibulletin.rules.holidays import list_holidays
from epibulletin.rules.weeks import Convention
from epibulletin.settings.generation import GenerationKeys
from epibulletin.settings.indicators import IndicatorKeys, Name
from epibulletin.settings.mail import Mail
from epibulletin.settings.model import Settings, Text, validate
from epibulletin.settings.sources import Source
from epibulletin.store import bundled
from epibulletin.wording.formatting import Language

FORMAT = 1
# From onset to report, where nothing better is known.
USUAL_DELAY_DAYS = 7
Colour = Annotated[str, Field(pattern=r"^#[0-9a-fA-F]{6}$")]


class Theme(Settings):
    primary: Colour = "#12436d"
    """The colour of headings, links and table headers, written like `"#12436d"`."""
    accent: Colour = "#b3401a"
    """The colour of the editor's notes and of the banner on simulated data."""
    logo: str | None = None
    """An SVG, PNG or JPEG file, relative to the definition."""
    templates: str = "templates"
    """The folder of your own templates and wording, relative to the definition."""

    @property
    def colours(self) -> dict[str, str]:
        return {"primary": self.primary, "accent": self.accent}


class Exclusion(Settings):
    """Counts that the editor leaves out. They become missing, not zero."""

    reason: Text
    """Why they are left out. The issue prints it."""
    areas: list[str] = []
    """The codes of the areas to leave out. By default, every area."""
    since: date | None = None
    """The first date to leave out. By default, the start of the data."""
    until: date | None = None
    """The last date to leave out. By default, the end of the data."""

    @model_validator(mode="after")
    def _excludes_something(self) -> Self:
        if not (self.areas or self.since or self.until):
            raise ValueError("give areas, or since and until, or both")
        if self.since and self.until and self.since > self.until:
            raise ValueError("since is after until; swap them")
        return self


class Definition(GenerationKeys):
    format: int = FORMAT
    """The version of this file's format."""
    name: str = Field(pattern=r"^\w[\w .()-]*$")
    """Names the archive, the folder of notes and the mail ledger. Changing it starts all three
    afresh."""
    title: Text
    """The title of the bulletin."""
    disease: Text | None = None
    """The name of the disease, as it should read inside a sentence."""
    diseases: dict[str, Text] = {}
    """A label for each disease by its key, when the cases hold several. The first leads the
    bulletin, and the `excess` and `routine` sections cover them all."""
    indicators: dict[Name, IndicatorKeys] = {}
    """Weekly measures besides the cases, such as admissions or positivity. Each is read from the
    table of its name."""
    region: Text | None = None
    """The name of the whole place covered, as it should read inside a sentence."""
    publisher: Text | None = None
    """Who publishes the bulletin. It is shown above the title."""
    language: Language = "en"
    """The language of the bulletin: English or Japanese."""
    week: Convention = "iso"
    """The calendar of weeks. ISO weeks run from Monday to Sunday, and MMWR weeks from Sunday to
    Saturday."""
    country: str | None = None
    """The ISO 3166 code of the country, such as `"DE"`, whose public and bank holidays slow
    reporting."""
    subdivision: str | None = None
    """The ISO 3166 code of a part of the country, such as `"BY"`, for its own holidays."""
    holidays: list[date] = []
    """Further dates on which reporting slows, such as `[2025-08-13, 2025-08-14]`."""
    person_to_person: bool = True
    """Set it to `false` for a disease that people do not pass on, such as tetanus. The bulletin
    then gives no R."""
    simulated: bool = False
    """Marks every page as simulated data."""
    incomplete_days: int = Field(default=0, ge=0, le=60)
    """How many of the last days still have reports arriving. They are left out of trends, except
    where a nowcast completes them. If the cases have `dates_are = "onset"`, the default is 7."""
    stale_after_days: int = Field(default=7, ge=1)
    """The cases are out of date when they end this many days or more before the issue's date.
    Mail is then held."""
    overdue_after_days: int = Field(default=21, ge=0)
    """When no date is asked for, mail is held if the latest issue is more than this many days
    old."""
    withhold_up_to: int | None = Field(default=None, ge=3, le=1000)
    """Keeps counts from 0 to this number out of the whole issue, with any figure from which they
    could be worked out."""
    plugins: list[str] = []
    """The Python modules that add sections of your own."""
    theme: Theme = Theme()
    """The logo, the colours and your own templates."""
    exclusions: list[Exclusion] = []
    """Areas or days to leave out, each with a printed reason."""
    sources: dict[str, Source]
    """The files to read, by name. One must feed the cases, or else an indicator."""
    # Checked against each section's own settings by the registry.
    sections: dict[str, dict[str, Any]] = {}
    """The sections to include, by name. A table, even an empty one, adds that section."""
    mail: Mail | None = None
    """The mail server and the readers."""

    _file: Path = PrivateAttr()
    _given: dict[str, Any] = PrivateAttr()

    @field_validator("format")
    @classmethod
    def _is_readable(cls, number: int) -> int:
        if not 1 <= number <= FORMAT:
            raise ValueError(f"this release reads formats up to {FORMAT}; upgrade epibulletin")
        return number

    @model_validator(mode="after")
    def _names_a_known_country(self) -> Self:
        if self.subdivision and not self.country:
            raise ValueError("subdivision needs a country; add one")
        try:
            self.list_holidays(date.max, date.min)
        except InputError as error:
            raise ValueError(str(error)) from None
        return self

    @model_validator(mode="after")
    def _allows_for_late_onsets(self) -> Self:
        meanings = (source.dates_are for source in self.sources_of("cases").values())
        if "incomplete_days" not in self.model_fields_set and "onset" in meanings:
            # The model is frozen, and this default depends on another key.
            object.__setattr__(self, "incomplete_days", USUAL_DELAY_DAYS)
        return self

    def list_holidays(self, first: date, last: date) -> list[date]:
        return list_holidays(first, last, self.country, self.subdivision, self.holidays)

    @property
    def generation_keys(self) -> GenerationKeys | None:
        """Those at the top, else those of the rt section. None if no generation time applies."""
        given = self.sections.get("rt", {})
        of_rt = {key: given[key] for key in GenerationKeys.model_fields if key in given}
        keys = self if self.gives_generation else GenerationKeys(**of_rt)
        applies = keys.gives_generation or default_suits(self.lead_disease)
        return (
            keys if applies and self.person_to_person and keys.generation_time != UNKNOWN else None
        )

    @property
    def file(self) -> Path:
        return self._file

    @property
    def folder(self) -> Path:
        return self._file.resolve().parent

    @property
    def overrides(self) -> Path:
        """The operator's own templates, wording and theme files."""
        return self.folder / self.theme.templates

    @property
    def lead_disease(self) -> Text | None:
        return next(iter(self.diseases.values()), self.disease)

    @property
    def lead_table(self) -> str:
        """The table that dates an issue: the cases, or if there are none the first indicator."""
        fed = set(map(self.table_of, self.sources))
        return next((name for name in ("cases", *self.indicators) if name in fed), "cases")

    @property
    def default_archive(self) -> Path:
        return self.folder / self.name

    @property
    def default_store(self) -> Path:
        is_ours = bundled.IS_CHECKOUT and self.folder == bundled.EXAMPLES
        return (bundled.ROOT if is_ours else self.folder) / "data" / "store"

    def as_given(self) -> dict[str, Any]:
        """The file's own keys as JSON, without [mail]: an issue folder may be published."""
        given = {key: value for key, value in self._given.items() if key != "mail"}
        return json.loads(json.dumps(given, default=str))

    def table_of(self, source: str) -> str:
        return self.sources[source].table or source

    def sources_of(self, table: str) -> dict[str, Source]:
        return {name: x for name, x in self.sources.items() if self.table_of(name) == table}


def load_definition(file: Path) -> Definition:
    try:
        data = tomllib.loads(file.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise InputError(
            f"{file}: {error.strerror}. Name a definition file; `epibulletin init` writes one."
        ) from None
    except UnicodeDecodeError:
        raise InputError(f"{file}: not UTF-8 text. Save it again as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{file}: not valid TOML: {error}. Correct that line.") from None
    return parse_definition(data, file)


def parse_definition(data: dict[str, Any], file: Path) -> Definition:
    name = re.sub(r"[^\w .()-]", "-", file.stem).lstrip(" .()-") or "bulletin"
    given = {"name": name, **data}
    definition = validate(Definition, given, file)
    definition._file, definition._given = file, given
    return definition
