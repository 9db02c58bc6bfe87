"""Finds the column or columns that date each row, and the calendar of their weeks."""

import re
from datetime import date
from itertools import product

import numpy as np
import pandas as pd

from epibulletin.errors import AmbiguousDate, InputError
from epibulletin.inputs.check.periods import NOT_MONTHLY
from epibulletin.inputs.mapping.reshaping import join_date, strip_unit
from epibulletin.inputs.read.dates import Dates, looks_like_date, parse_dates
from epibulletin.inputs.read.months import find_long_period, is_month_name
from epibulletin.inputs.read.numbers import is_missing_mark
from epibulletin.inputs.read.text import fold
from epibulletin.inputs.read.vocabulary import find_date_meaning
from epibulletin.inputs.survey import words
from epibulletin.inputs.survey.columns import Field, count_keys, find_usual, quote
from epibulletin.inputs.survey.state import Survey
from epibulletin.rules.weeks import Convention

_YEAR = r"(19[5-9]|20[0-6])\d"
_YEAR_WEEK = re.compile(rf"{_YEAR}([ /_-]\d\d?|[0-4]\d|5[0-3])")
_DATE_WORDS = re.compile("dat[aeou]|day|week|fecha|^dt|time|period|日|週|дата")
_MEANINGS = ("report", "diagnosis", "specimen", "onset", None)
_MOST_FIELDS = 150
NO_DAY = np.iinfo(np.int64).min


def _holds_dates(field: Field) -> bool:
    """Bare numbers, such as Excel's serials, count if their header or their steps say so."""
    if looks_like_date(field.header) or not field.is_mostly(looks_like_date):
        return False
    if not field.holds_numbers or field.is_mostly(lambda text: len(text.partition(".")[0]) >= 8):
        return True
    steps = np.diff(np.unique(field.numbers[~np.isnan(field.numbers)]))
    is_calendar = len(steps) >= 5 and max((steps == 1).mean(), (steps == 7).mean()) > 0.9
    is_named = field.header in words.CODES or field.header in words.CASES
    return bool(_DATE_WORDS.search(fold(field.header))) or (is_calendar and not is_named)


def find_dates(fields: list[Field]) -> list[Field]:
    """The possible dates, likeliest first. One made of several columns has `parts`."""
    fields = fields[:_MOST_FIELDS]
    dates = [field for field in fields if _holds_dates(field)]
    varied = [x for x in dates if len(x.values) > 1 and x.header not in words.OTHER_DATES]
    if not varied or max(x.filled for x in varied) < 0.5:
        varied = [x for x in fields if _holds_weeks(x)] + _join_parts(fields) + varied
    most = max((field.filled for field in varied), default=0)
    usual = find_usual(varied, "date")

    def rank(field: Field) -> tuple[bool, int, int]:
        meaning = _MEANINGS.index(find_date_meaning(field.header))
        # "Date" comes first, but a usual header for onset does not come before one for reports.
        is_plain = field in usual and meaning == len(_MEANINGS) - 1
        place = usual.index(field) if field in usual else len(usual)
        return field.filled < 0.9 * most, -1 if is_plain and place == 0 else meaning, place

    return sorted(varied, key=rank) + [field for field in dates if field not in varied]


def settle_date(survey: Survey, dates: list[Field]) -> None:
    """Maps the date, and passes over the rows that have none."""
    first = dates[0]
    rivals = [x for x in dates[1:] if x.filled >= 0.9 * first.filled and _differ(first, x)]
    is_named = find_usual([first], "date") or (find_date_meaning(first.header) and not first.parts)
    name = survey.choose(
        "date",
        "Several columns could date the cases.",
        {x.header: f'The date is "{x.header}"' for x in dates},
        is_sure=bool(is_named) or not rivals,
    )
    chosen = next(field for field in dates if field.header == name)
    for field in dates:
        if not field.parts:
            survey.assign(field.header, "other date", find_date_meaning(field.header) or "")
    meaning = find_date_meaning(chosen.header)
    survey.assign(chosen.parts or chosen.header, "date", meaning or "")
    survey.map_column("date", chosen.mapping, f"The date is {quote([chosen])}.")
    told = "The header says so." if meaning else "The header does not say what the dates are."
    survey.guess.set(
        "dates_are", meaning or "report", f'{told} Or: "report", "diagnosis", "specimen", "onset".'
    )
    _settle_weeks_or_months(survey, chosen)
    survey.days = _read_own_days(survey, chosen)
    if (survey.days == NO_DAY).all():
        faults = _parse(survey, chosen, "iso").faults.items()
        found = [f"{survey.label}, column '{name}': '{text}' {why}." for text, why in faults]
        raise InputError(found[0] if found else f"{survey.label}: no row has a date.")
    _settle_undated(survey, chosen)
    survey.narrow(survey.days != NO_DAY)


def read_days(survey: Survey, field: Field) -> np.ndarray:
    dates = _parse(survey, field, survey.convention).values
    days = np.array([dates.get(text) for text in field.texts], "datetime64[D]")
    return days.astype(np.int64)[field.codes]


def refuse_undated(label: str, fields: list[Field]) -> InputError:
    headers = [field.header for field in fields]
    long = [x for x in fields if find_long_period(x.values[:500]) or x.is_mostly(is_month_name)]
    months = [
        x for x in fields if _spans(x, 1, 12) and (x.header in words.MONTHS or len(x.values) == 12)
    ]
    if found := long + months:
        return InputError(f"{label}: {quote(found[:1])} gives months or longer. {NOT_MONTHLY}")
    if find_long_period(headers) or sum(map(is_month_name, headers)) > 2:
        return InputError(f"{label}: the columns are months or longer. {NOT_MONTHLY}")
    if weeks := [x for x in fields if x.header in words.WEEKS and _spans(x, 0, 53)]:
        return InputError(
            f"{label}: {quote(weeks[:1])} has weeks but no year. Add a column of years."
        )
    return InputError(
        f"{label}: no column of dates was found among {quote(fields)}. "
        "Give each row a date like 2021-01-05, or a year and a week."
    )


def _settle_undated(survey: Survey, field: Field) -> None:
    """Blanks among the dated rows may stand for the date above, so they are left to the check."""
    rows = np.flatnonzero(survey.days == NO_DAY)
    cells = set(field.cells.to_numpy()[rows])
    is_apart = len(rows) > 1 and rows[-1] - rows[0] < len(rows)
    survey.has_undated = any(map(is_missing_mark, cells - {""})) or ("" in cells and is_apart)


def _holds_weeks(field: Field) -> bool:
    """Labels like 202636 or 2026-36, which run on from week to week as no count or code does."""
    if not field.is_mostly(lambda text: bool(_YEAR_WEEK.fullmatch(text))):
        return False
    return find_long_period(field.values) != "month" and (
        field.header in words.WEEKS
        or (field.header not in words.MONTHS and _runs_on([x[4:] for x in field.values]))
    )


def _runs_on(texts: list[str]) -> bool:
    numbers = np.unique([int(found[0]) for text in texts if (found := re.search(r"\d+", text))])
    return len(numbers) > 2 and (np.diff(numbers) == 1).mean() > 0.7


def _spans(field: Field, low: int, high: int) -> bool:
    if not 0 < len(field.values) < 100:
        return False
    return field.is_mostly(
        lambda x: (n := strip_unit(x)).isdecimal() and low <= int(n) <= high
    ) and (not field.holds_numbers or float(np.nanmax(field.numbers)) <= high)


def _join_parts(fields: list[Field]) -> list[Field]:
    """A year with a week, or with a month and a day. Unnamed ones must run on without gaps."""

    def find(low: int, high: int, named: words.Words) -> list[Field]:
        fitting = [x for x in fields if _spans(x, low, high)]
        others = (words.AREAS, words.CODES, words.AGES, words.CASES, words.MONTHS, words.DAYS)
        return [x for x in fitting if x.header in named] or [
            x
            for x in fitting
            if not any(x.header in each for each in others)
            and (low > 1000 or ("0" not in x.values and _runs_on(x.values)))
        ]

    years, weeks = find(1950, 2069, words.YEARS)[:2], find(0, 53, words.WEEKS)
    months, days = find(1, 12, words.MONTHS), find(1, 31, words.DAYS)
    joins: list[tuple[Field, ...]] = [
        (year, month, day)
        for year, month, day in product(years[:1], months[:2], days[:2])
        if month is not day and (day.header in words.DAYS or 28 <= len(day.values) <= 31)
    ]
    for year, week in product(years, weeks[:3]):
        is_monthly = np.nanmax(week.numbers, initial=0) <= 12 and len(year.values) > 1
        has_months = any(x.header in words.MONTHS for x in months)
        if week.header in words.WEEKS or not (is_monthly or has_months):
            joins.append((year, week))
    return [
        Field(
            " + ".join(part.header for part in parts),
            join_date([part.cells for part in parts]),
            tuple(part.header for part in parts),
        )
        for parts in joins
    ]


def _differ(first: Field, second: Field) -> bool:
    """Not merely the same period in other words, nor the week that holds the day."""
    keys = count_keys(first.codes, [second])
    return (
        len(second.values) > 1
        and second.header not in words.OTHER_DATES
        and keys > 1.05 * len(first.texts)
    )


def _settle_weeks_or_months(survey: Survey, field: Field) -> None:
    is_label = not field.parts and _holds_weeks(field)
    if is_label:
        survey.guess.set("period", "week", "Each date is a year and a week.")
    numbers = [int(found[0]) for x in field.values if (found := re.search(r"\d\d?$", x))]
    if (is_label or len(field.parts) == 2) and max(numbers, default=0) <= 12:
        choices = {"weeks": "They are weeks", "months": "They are months"}
        text = f"{quote([field])} goes no higher than 12."
        if survey.choose("period", text, choices, is_sure=field.header in words.WEEKS) == "months":
            raise InputError(f"{survey.label}: {NOT_MONTHLY}")


def _parse(survey: Survey, field: Field, convention: Convention) -> Dates:
    settings = survey.guess.settings
    return parse_dates(
        field.values,
        order=settings.get("date_order"),
        convention=convention,
        weekly=settings.get("period") == "week",
        zone=settings.get("time_zone"),
    )


def _read_own_days(survey: Survey, field: Field) -> np.ndarray:
    iso = _parse(survey, field, "iso")
    for text, reason in iso.faults.items():
        if isinstance(reason, AmbiguousDate):
            raise InputError(f"{survey.label}, column '{field.header}': '{text}' {reason}.")
    if iso.weeks:
        # Only one of the calendars has a 53rd week in some years.
        misfits = {
            "iso": _count_misfits(iso),
            "mmwr": _count_misfits(_parse(survey, field, "mmwr")),
        }
        is_named = "mmwr" in iso.conventions or re.search("mmwr|epi", field.header, re.IGNORECASE)
        is_mmwr = (misfits["mmwr"], not is_named) < (misfits["iso"], bool(is_named))
        survey.week = "mmwr" if is_mmwr else "iso"
    return read_days(survey, field)


def _count_misfits(dates: Dates) -> tuple[int, int]:
    ends = pd.Series(sorted({date.toordinal(day) for day in dates.values.values()}))
    return len(dates.faults), int((ends.diff() > 7).sum())
