"""Which files a source's path stands for: one file, a folder, a glob, or a file per week."""

import glob
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

from epibulletin.errors import InputError
from epibulletin.inputs.read import limits
from epibulletin.inputs.read.suffixes import COMPANION_SUFFIXES, MAP_SUFFIXES
from epibulletin.rules.weeks import Convention, Week
from epibulletin.settings.locations import WEEK_FIELD
from epibulletin.settings.sources import Source

_NOT_DATA = {".md", ".pdf", ".html", ".toml", ".ini", ".db"}


def find_files(base: Path, path: str) -> dict[str, Path]:
    """Each file by the name that messages and the manifest give it, in order of name."""
    if (base / path).is_file():
        return {name: base / name for name in [path, *_find_companions(base, path)]}
    pattern = f"{glob.escape(path.rstrip('/'))}/*" if (base / path).is_dir() else path
    # Path.glob takes no absolute pattern.
    found = glob.glob(pattern, root_dir=base, recursive=True)  # noqa: PTH207
    names = sorted(Path(name).as_posix() for name in found)
    limits.check_count(path, len(names), limits.FILES, "files")
    return {name: base / name for name in names if _is_data(base / name)}


def read_local(file: Path) -> bytes:
    try:
        limits.check_size(str(file), file.stat().st_size)
        return file.read_bytes()
    except OSError as error:
        raise InputError(
            f"{file}: {error.strerror}. Check its permissions, or close it in other programs."
        ) from None


def list_weeks(source: Source, convention: Convention, until: date) -> Iterator[Week]:
    """The weeks of a weekly feed that have ended by `until`."""
    week = Week.parse(source.first_week or "", convention)
    if source.last_week:
        until = min(until, Week.parse(source.last_week, convention).end)
    while week.end <= until:
        yield week
        week = Week.containing(week.end + timedelta(days=1), convention)


def fill_week(pattern: str, week: Week) -> str:
    values = {"year": str(week.year), "week": f"{week.number:02d}", "week:d": str(week.number)}
    return WEEK_FIELD.sub(lambda field: values[field[1]], pattern)


def _find_companions(base: Path, path: str) -> list[str]:
    kind = Path(path).suffix.lower()
    wanted = COMPANION_SUFFIXES if kind in MAP_SUFFIXES else {".cpg"} if kind == ".dbf" else set()
    suffixes = [x for suffix in sorted(wanted) for x in (suffix, suffix.upper())]
    names = (Path(path).with_suffix(suffix).as_posix() for suffix in suffixes)
    return [name for name in names if (base / name).is_file()]


def _is_data(file: Path) -> bool:
    # Excel keeps a lock file named ~$… beside an open workbook.
    is_other = file.name.lower().startswith(("~$", "readme")) or file.suffix.lower() in _NOT_DATA
    return file.is_file() and not is_other
