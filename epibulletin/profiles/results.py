"""profiles.json. theme/profiles.js reads it too, so a change here is a change there."""

from typing import NamedTuple

from pydantic import BaseModel

from epibulletin.errors import InputError, suggest

FORMAT = 1
MOST_SUGGESTED = 20
# A value a week, oldest first, with None for a gap.
Values = list[int | float | None]


class Row(NamedTuple):
    """A row of an area's table. `label`, `unit`, `word` and `level` are places in `texts`."""

    label: int
    now: str
    before: str
    word: int = 0
    # "up", "down" or "steady", for the word's mark and colour.
    direction: str = ""
    unit: int = 0
    level: int = 0
    severity: int = 0


class Area(BaseModel):
    code: str
    name: str
    # Its name in the other language.
    alias: str = ""
    finding: str
    rows: list[Row]
    # Places in `texts`.
    notes: list[int] = []
    curve: Values
    # The weeks of the curve that lack some reports.
    partial: list[int] = []
    # Times `Profiles.region`, this gives the line beside the curve.
    scale: float | None = None
    # R, and the lower and upper ends of its interval.
    rt: list[Values] = []
    # Each spell in a hotspot: its first and last place in the dates of that chart.
    spells: list[tuple[int, int]] | None = None


class Chart(BaseModel):
    title: str
    # In ISO form, and as they are printed.
    dates: list[str]
    days: list[str]


class Profiles(BaseModel):
    format: int
    language: str
    labels: dict[str, str]
    caveats: list[str]
    # What many areas share is given once. The first is empty.
    texts: list[str]
    # By "curve", "rt" and "hotspots".
    charts: dict[str, Chart]
    # The decimals of the curve, and the whole region's rate in its weeks.
    digits: int
    region: Values
    areas: list[Area]

    def to_bytes(self) -> bytes:
        return self.model_dump_json(exclude_defaults=True).encode()

    def find(self, asked: str) -> Area:
        """By code, or else by name in either language."""
        from epibulletin.inputs.read.text import fold_value

        folded = fold_value(asked)
        found = (
            [x for x in self.areas if x.code == asked]
            or [x for x in self.areas if fold_value(x.code) == folded]
            or [x for x in self.areas if folded in map(fold_value, filter(None, (x.name, x.alias)))]
        )
        if len(found) == 1:
            return found[0]
        if found:
            codes = ", ".join(each.code for each in found[:MOST_SUGGESTED])
            raise InputError(f"{len(found)} areas are called '{asked}'. Give a code: {codes}.")
        hint = suggest(asked, [each.name for each in self.areas])
        if hint.count(",") > MOST_SUGGESTED:
            hint = "tables/summary-areas.csv lists the codes and names."
        raise InputError(f"the issue has no area '{asked}'. {hint}")
