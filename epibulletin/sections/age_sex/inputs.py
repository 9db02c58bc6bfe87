"""Groups made of area, sex and age, the bands that they are averaged in, and the known days."""

import json
import re
from collections.abc import Mapping
from datetime import date

import pandas as pd

from epibulletin.errors import InputError, suggest
from epibulletin.sections.age_sex.settings import DIMENSIONS, TABLE, AgeSexSettings
from epibulletin.sections.section import Context


def group_cases(context: Context[AgeSexSettings], table: pd.DataFrame) -> pd.DataFrame:
    """date, group, cases. The group is missing where any part of it is."""
    by = _choose_columns(context, table)
    kinds = table[by].dropna().drop_duplicates()
    kinds["group"] = [_encode(kind) for kind in kinds.to_dict("records")]
    rows = table.merge(kinds, on=by, how="left").assign(blank=table["cases"].isna().to_numpy())
    sums = rows.groupby(["date", "group"], dropna=False)[["cases", "blank"]].sum()
    return sums["cases"].mask(sums["blank"] > 0).reset_index()


def band_groups(groups: list[str], age_bands: Mapping[str, list[str]]) -> dict[str, list[str]]:
    """Each group joins the others of its area and sex in its age band, or stands alone."""
    band_of = {age: band for band, ages in age_bands.items() for age in ages}
    bands: dict[str, list[str]] = {}
    for group in sorted(groups, key=natural_order):
        parts = json.loads(group)
        if parts.get("age_group") in band_of:
            parts["age_group"] = band_of[parts["age_group"]]
        bands.setdefault(_encode(parts), []).append(group)
    return bands


def find_complete_until(context: Context[AgeSexSettings], table: pd.DataFrame) -> date | None:
    """A line list has no row for a day without cases, and scaling for it would invent some."""
    sources = context.definition.sources_of(TABLE.name).values()
    if context.settings.complete_until or not all(x.absent_is_zero for x in sources):
        return context.settings.complete_until
    # Days after the last row may not have been entered yet.
    known = max([table["date"].max().date(), *(x.complete_to for x in sources if x.complete_to)])
    return min(known, context.as_of)


def _choose_columns(context: Context[AgeSexSettings], table: pd.DataFrame) -> list[str]:
    wanted = context.settings.by or table.columns
    by = [column for column in DIMENSIONS if column in wanted]
    if absent := [column for column in by or ["age_group"] if column not in table]:
        raise InputError(
            f"{context.definition.file}: the table '{TABLE.name}' has no column {absent[0]}. "
            "Map it in the source's columns, or change sections.age-sex.by."
        )
    return by


def check_bands(context: Context[AgeSexSettings], table: pd.DataFrame) -> None:
    known = set(table["age_group"].dropna().unique()) if "age_group" in table else set()
    for band, ages in context.settings.age_bands.items():
        if unknown := [age for age in ages if age not in known]:
            raise InputError(
                f"{context.definition.file}: sections.age-sex.age_bands: '{unknown[0]}' in "
                f"'{band}' is not an age_group of the data. {suggest(unknown[0], known)}"
            )


def _encode(parts: Mapping[str, str]) -> str:
    return json.dumps({key: parts[key] for key in DIMENSIONS if key in parts}, ensure_ascii=False)


def natural_order(group: str) -> list[tuple[int, str]]:
    """So that 5-9 comes before 10-14."""
    numbers = [(re.search(r"\d+", value), value) for value in json.loads(group).values()]
    return [(int(found[0]) if found else -1, value) for found, value in numbers]
