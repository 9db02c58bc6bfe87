"""The keys of `[sections.strata]`, and the table that each grouping is read from."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated

from pydantic import Field, field_validator

from epibulletin.errors import InputError
from epibulletin.inputs.specs import Column, TableSpec
from epibulletin.settings.definition import Definition
from epibulletin.settings.indicators import Name
from epibulletin.settings.model import Settings, Text
from epibulletin.settings.sources import Cell

COLUMNS = (
    Column("date", "date"),
    Column("group", "text", required=False),
    Column("age", "text", required=False),
    Column("count", "count", required=False),
    Column("rate", "number", required=False),
    Column("population", "number", required=False),
)


class Grouping(Settings):
    label: Text | None = None
    """What is counted, as it should read inside a sentence. By default, the disease's cases or
    the indicator's label."""
    unit: Text | None = None
    """The unit of a file's own rates; by default, the indicator's. Rates that are worked out
    here are per 100,000 people."""
    ages: list[int] = [0, 5, 15, 45, 65]
    """The first age of each group, for a column `age`. The groups are called `0-4`, …, `65+`."""
    total: Cell | None = None
    """The group that stands for everyone. By default it is recognised."""
    names: dict[str, Text] = {}
    """A name to print for each group."""
    population: dict[str, Annotated[float, Field(gt=0)]] = {}
    """The population of each group, for rates per 100,000 people."""
    stale_after_weeks: int = Field(default=4, ge=1)
    """The figures are out of date when they are this many weeks old."""

    @field_validator("ages")
    @classmethod
    def _rise_from_birth(cls, ages: list[int]) -> list[int]:
        if len(ages) < 2 or ages[0] or any(low >= high for low, high in pairwise(ages)):
            raise ValueError("list the first age of each group, from 0 up, like [0, 15, 65]")
        return ages


class StrataSettings(Settings):
    by: dict[Name, Grouping] = Field(default={"strata": Grouping()}, min_length=1)
    """The groupings to show, by the name of a table, or of an indicator of rates that has
    groups."""
    weeks: int = Field(default=26, ge=4, le=520)
    """How many weeks the chart and `tables/strata.csv` cover."""


def make_strata_spec(name: str) -> TableSpec:
    key, wide = ("date", "group", "age"), ("group", "count")
    return TableSpec(name, COLUMNS, key, "date", wide, guards_itself=True)


def list_tables(definition: Definition, settings: StrataSettings) -> Iterator[TableSpec]:
    for name in settings.by:
        if (keys := definition.indicators.get(name)) is None:
            _refuse_added_rates(definition, name)
            yield make_strata_spec(name)
        elif keys.kind != "rate":
            raise InputError(
                f'{definition.file}: sections.strata.by.{name}: only an indicator of kind = "rate" '
                "lends its groups. Give these strata a name and a source of their own."
            )


def _refuse_added_rates(definition: Definition, table: str) -> None:
    for name, source in definition.sources_of(table).items():
        has_rates = "rate" in source.columns or source.cells_are == "rate"
        adds = source.duplicates == "sum" or len(source.columns.get("rate", [])) > 1
        if adds and (has_rates or not source.columns):
            raise InputError(
                f"{definition.file}: sources.{name}: rates cannot be added up. Choose their rows "
                'with keep, or map counts alone: columns = { group = "…", count = "…" }.'
            )
