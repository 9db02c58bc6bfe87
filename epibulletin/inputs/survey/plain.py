"""Cases for the commands that have no definition to say how the file is laid out."""

from pathlib import Path
from typing import Any

from epibulletin.errors import InputError, MissingColumn
from epibulletin.inputs.check.repairs import note_first
from epibulletin.inputs.check.single_file import read_contents, read_file
from epibulletin.inputs.specs import CASES, CheckedTable
from epibulletin.inputs.survey.asking import CasesFile, OpenQuestion, refuse_to_guess
from epibulletin.inputs.survey.state import Survey


def read_cases(
    path: Path, contents: dict[str, bytes] | None = None, **options: Any
) -> CheckedTable:
    """As `read_file`, but a file with other headers is surveyed, and a repair says so."""
    contents = contents or read_contents(path)
    given = {key: value for key, value in options.items() if value is not None}
    try:
        return read_file(path, CASES, contents=contents, **given)
    except InputError as error:
        if not any(isinstance(problem, MissingColumn) for problem in error.problems):
            raise
        how = {key: given[key] for key in given.keys() & {"date_order"}}
        survey = _survey(CasesFile(path, contents, how), error)
    settings = survey.guess.settings | {"week": survey.week} | given
    table = read_file(path, CASES, contents=contents, **settings)
    told = f"{survey.layout}: {' '.join(survey.guess.reasons.values())}"
    return note_first(table, "guessed-layout", [told])


def _survey(file: CasesFile, error: InputError) -> Survey:
    """Raises `error` where there is room for doubt, as nobody is asked to confirm the reading."""
    try:
        survey = file.settle({}, refuse_to_guess)
    except InputError as doubt:
        asked = [x for x in doubt.problems if isinstance(x, OpenQuestion)]
        raise InputError(*error.problems, *asked) from None
    is_list = survey.layout == "line-list"
    is_bare = all(x.role in ("date", "area") for x in survey.roles.values())
    if len(survey.diseases) > 1 or "sheet" in survey.guess.settings or (is_list and is_bare):
        raise error
    return survey
