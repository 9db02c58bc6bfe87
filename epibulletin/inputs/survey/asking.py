"""Settles a survey's open questions: by reading the file each way, and then by asking."""

import shlex
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from pathlib import Path

import pandas as pd

from epibulletin.errors import InputError, suggest
from epibulletin.inputs.check.account import COUNTED, NO_AREA, reconcile
from epibulletin.inputs.check.single_file import read_file
from epibulletin.inputs.read.files import read_sheets
from epibulletin.inputs.specs import CASES, CheckedTable
from epibulletin.inputs.survey.cases import Sheets, list_fields, survey_cases
from epibulletin.inputs.survey.columns import lacks_header
from epibulletin.inputs.survey.roles import Question
from epibulletin.inputs.survey.state import Survey
from epibulletin.inputs.survey.subjects import name_key
from epibulletin.rules.weeks import Week
from epibulletin.settings.model import validate
from epibulletin.settings.sources import Source

_MOST_READINGS = 6


@dataclass(frozen=True)
class Outcome:
    """What one reading of the file gives."""

    total: float = 0
    week: float = 0
    week_end: date | None = None
    # Why it gives nothing.
    problem: str = ""
    # The figures rest on the first choice of a further question.
    is_provisional: bool = field(default=False, compare=False)

    def __str__(self) -> str:
        counted = f"{self.week:,.0f} in the week to {self.week_end}, {self.total:,.0f} in all"
        return (self.problem or counted) + " (with more to ask)" * self.is_provisional


# Returns the choice. The outcomes are those of the likeliest choices.
Ask = Callable[[str, Question, dict[str, Outcome]], str]


class OpenQuestion(str):
    """A problem that `--pick` settles."""


@dataclass(frozen=True)
class CasesFile:
    path: Path
    contents: dict[str, bytes]
    # The source's settings that the operator gave.
    how: Mapping[str, object]

    @cached_property
    def _opened(self) -> tuple[Sheets, Mapping[str, object]]:
        sheets = read_sheets(self.contents, validate(Source, {"path": "-", **self.how}, self.path))
        headless = {"header_rows": 0} if all(map(lacks_header, sheets)) else {}
        return list_fields(sheets), {**self.how, **headless}

    def survey(self, answers: Mapping[str, str]) -> Survey:
        return survey_cases(str(self.path), *self._opened, answers)

    def read(self, survey: Survey) -> CheckedTable:
        """The cases of the leading disease."""
        if survey.refusal:
            raise survey.refusal
        settings = dict(survey.guess.settings)
        columns = settings.get("columns", {})
        if named := settings.pop("diseases", None):
            settings["columns"] = columns | {"cases": named[name_key(survey.diseases[0])]}
        elif "disease" in columns:
            settings["keep"] = settings.get("keep", {}) | {columns["disease"]: survey.diseases[:1]}
        return read_file(
            self.path, CASES, contents=self.contents, week=survey.convention, **settings
        )

    def settle(self, answers: Mapping[str, str], ask: Ask) -> Survey:
        """A question is asked only if its readings give different numbers."""
        settled = dict(answers)
        while (survey := self.survey(settled)).questions:
            question = survey.questions[0]
            choices = list(question.choices)
            if len(choices) > _MOST_READINGS:
                choices = choices[: _MOST_READINGS - 1] + choices[-1:]
            outcomes = {x: self._try(settled | {question.key: x}) for x in choices}
            is_moot = len(set(outcomes.values())) == 1
            settled[question.key] = choices[0] if is_moot else ask(survey.label, question, outcomes)
        if survey.refusal:
            raise survey.refusal
        if (key := min(answers.keys() - survey.decided, default=None)) is not None:
            raise InputError(f"--pick {key}: nothing is so named. {suggest(key, survey.decided)}")
        return survey

    def _try(self, answers: Mapping[str, str]) -> Outcome:
        try:
            survey = self.survey(answers)
            return sum_up(self.read(survey), survey)
        except InputError as error:
            return Outcome(problem=error.problems[0].removeprefix(f"{self.path}").lstrip(":, "))


def sum_up(table: CheckedTable, survey: Survey) -> Outcome:
    if table.frame.empty:
        return Outcome(problem="there is no count in any row.")
    end = Week.last_complete(table.frame["date"].max().date(), survey.convention).end
    sums = reconcile(table.account, pd.Timestamp(end))
    total, week = sums[sums.index.isin([COUNTED, NO_AREA])].sum()
    return Outcome(total, week, end, is_provisional=bool(survey.questions))


def refuse_to_guess(label: str, question: Question, outcomes: dict[str, Outcome]) -> str:
    """Stands in for asking, where nobody is there to answer."""
    lines = [f"{label}: {question.text} Run `epibulletin init` with the option that is right:"]
    for choice, outcome in outcomes.items():
        option = shlex.quote(f"{question.key}={choice}")
        lines += [f"  --pick {option}", f"      {question.choices[choice]}: {outcome}"]
    if others := [choice for choice in question.choices if choice not in outcomes]:
        lines.append(f"  Or: {', '.join(others[:40])}")
    raise InputError(OpenQuestion("\n".join(lines)))
