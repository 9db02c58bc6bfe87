"""SaTScan's files, whose layout is fixed, so that nothing need be guessed."""

from pathlib import Path

from epibulletin.inputs.check.single_file import read_contents
from epibulletin.inputs.mapping.formats import satscan
from epibulletin.inputs.survey.roles import Guess


def describe_cases(file: Path) -> Guess:
    guess = Guess({"format": "satscan-cas"})
    guess.set("absent", "zero", "In SaTScan's files, a day with no row has no cases.")
    if satscan.list_covariates(satscan.parse_cases(*open_file(file))):
        guess.set("duplicates", "sum", "The rows of each covariate are added.")
    return guess


def find_beside(file: Path, suffix: str) -> Path | None:
    other = file.with_suffix(suffix.upper() if file.suffix.isupper() else suffix)
    return other if other.is_file() else None


def describe_population(file: Path) -> Guess | None:
    """None if the latest census has no one row, first or last, for each area."""
    table = satscan.parse_population(*open_file(file))
    guess = Guess({"format": "satscan-pop", "table": "areas"})
    if table["date"].nunique() > 1:
        if satscan.list_covariates(table):
            return None
        rises = table.groupby("area")["date"].diff().dropna().dt.days > 0
        if rises.nunique() > 1:
            return None
        guess.set("duplicates", "last" if rises.all() else "first", "The latest census is read.")
    elif satscan.list_covariates(table):
        guess.set("duplicates", "sum", "The rows of each covariate are added.")
    return guess


def open_file(file: Path) -> tuple[str, bytes]:
    return str(file), b"\n".join(read_contents(file).values())
