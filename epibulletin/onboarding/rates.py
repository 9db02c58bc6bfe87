"""A first definition for a file that holds rates and no counts."""

from pathlib import Path

import numpy as np

from analyses.strata.ages import read_span
from epibulletin.errors import InputError
from epibulletin.inputs.read.vocabulary import is_total
from epibulletin.inputs.survey import words
from epibulletin.inputs.survey.columns import Field, quote_texts
from epibulletin.inputs.survey.counts import RatesOnlyError
from epibulletin.inputs.survey.groups import holds_strata
from epibulletin.inputs.survey.inspection import Findings
from epibulletin.inputs.survey.kinds import find_key
from epibulletin.inputs.survey.roles import Guess
from epibulletin.inputs.survey.setting import find_country
from epibulletin.onboarding.proposals import name_indicator
from epibulletin.sections.strata.inputs import MOST_GROUPS

# Page one has no room for more rows.
MOST_INDICATORS = 8
SEASON_DAYS = 365


def describe_rates(found: RatesOnlyError, file: Path) -> Findings:
    """An indicator for each series. One column of labels gives its groups, and none is added."""
    survey, name = found.survey, found.name
    findings = Findings(survey, country=find_country(survey))
    labels = [x.header for x in survey.open if not x.holds_numbers or x.header in words.CODES]
    parts = survey.get(find_key(survey, labels))
    group, keep = _choose_group(parts)
    split = [x for x in parts if x is not group and x.header not in keep]
    series = sorted(set(zip(*(x.cells for x in split), strict=True))) or [()]
    headers = survey.list_headers("count")
    if len(headers) != 1 or headers[0] not in survey.fields or survey.layout != "long":
        raise InputError(f"{found} For rates alone, give a row for each week and group.")
    survey.assign(headers, "rate")
    for part in parts:
        survey.assign(part.header, "stratum" if holds_strata(part) else "area", "never added")
    survey.assign([x.header for x in survey.open], "unused")
    for values in series[:MOST_INDICATORS]:
        chosen = keep | {x.header: [value] for x, value in zip(split, values, strict=True)}
        label = f"{name} in {', '.join(values)}" if values else name
        _add_indicator(findings, file, name, label, headers[0], group, chosen)
    if len(series) > MOST_INDICATORS:
        first = next(iter(findings.tables.values()))
        first.reasons["kind"] += (
            f" Of {len(series)} series, the first {MOST_INDICATORS} are read: copy one to add more."
        )
    if np.ptp(survey.days) > SEASON_DAYS:
        findings.tables["sections.levels"] = Guess()
    return findings


def _find_total(field: Field) -> str | None:
    return next((x for x in field.values if is_total(x) or read_span(x) == (0, np.inf)), None)


def _choose_group(parts: list[Field]) -> tuple[Field | None, dict[str, list[str]]]:
    """The column of groups, and the totals to keep of the other columns.

    Ages are the groups, unless that would leave more areas than there can be indicators.
    """
    ranked = sorted(parts, key=lambda x: (not holds_strata(x), -len(x.values)))
    totals = {x.header: [total] for x in parts if (total := _find_total(x))}
    many = [x for x in ranked if x.header not in totals and len(x.values) > MOST_INDICATORS]
    group = next(iter(many + ranked), None)
    return group, {x: total for x, total in totals.items() if group and x != group.header}


def _add_indicator(
    findings: Findings,
    file: Path,
    name: str,
    label: str,
    header: str,
    group: Field | None,
    keep: dict[str, list[str]],
) -> None:
    survey = findings.survey
    settings = survey.guess.settings
    is_first = not findings.guesses
    key = name_indicator(label, findings)
    columns = {"date": settings["columns"]["date"]}
    columns |= {"group": group.header} if group else {}
    source = survey.share("missing") | {"columns": columns | {"value": header}}
    if kept := settings.get("keep", {}) | keep:
        source["keep"] = kept
    findings.files[key], findings.guesses[key] = file, Guess(source)
    told = f'"{name}" holds rates, which are never added. Give them their label and unit.'
    keys = Guess({"label": label})
    keys.set("kind", "rate", told * is_first)
    if group and (total := _find_total(group)):
        keys.set("total", total, f"{quote_texts([total])} stands for all groups." * is_first)
    if np.median(np.diff(np.unique(survey.days))) < 7:
        way = "last" if name in words.WINDOWS else "mean"
        keys.set("within_week", way, 'Of daily figures a week takes the "last" or the "mean".')
    findings.tables[f"indicators.{key}"] = keys
    if group and 1 < len(group.values) <= MOST_GROUPS and (total or holds_strata(group)):
        findings.tables[f"sections.strata.by.{key}"] = Guess()
