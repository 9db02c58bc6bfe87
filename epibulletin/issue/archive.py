"""The archive: a folder for each issue, named by its date."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta
from pathlib import Path

from epibulletin.errors import InputError
from epibulletin.issue.manifest import FILE, Manifest, Previous, find_manifest, read_manifest
from epibulletin.issue.options import Options
from epibulletin.pipeline.progress import Progress
from epibulletin.settings.definition import Definition


def list_issues(archive: Path) -> dict[date, Path]:
    """Issue folders by date, oldest first."""
    issues = {}
    for file in sorted(archive.glob(f"????-??-??/{FILE}")):
        with suppress(ValueError):
            issues[date.fromisoformat(file.parent.name)] = file.parent
    return issues


def locate_issue(definition: Definition, options: Options) -> Path:
    """The folder of the issue that the options name: by default, the latest."""
    chosen = options.chosen_date(definition)
    if options.out:
        held = read_manifest(options.out).as_of
        if chosen not in {None, held}:
            raise InputError(f"{options.out} holds the issue of {held}, not that of {chosen}.")
        return options.out
    if chosen:
        return options.folder_of(definition, chosen)
    archive = options.archive_of(definition)
    issues = list_issues(archive)
    if not issues:
        raise InputError(f"{archive}: there is no issue here yet. Run `epibulletin build`.")
    return issues[max(issues)]


def read_backwards(
    archive: Path, name: str, before: date, gap_days: int = 1, progress: Progress | None = None
) -> Iterator[Manifest]:
    """The bulletin's earlier issues, newest first, and at least `gap_days` apart."""
    latest = before - timedelta(days=1)
    for day, folder in reversed(list_issues(archive).items()):
        if day > latest:
            continue
        if (manifest := find_manifest(folder)) and manifest.name == name:
            latest = day - timedelta(gap_days)
            yield manifest
        elif progress and not manifest:
            progress.warn(f"{folder / FILE} cannot be read, so that issue is passed over.")


def recall_previous(archive: Path, name: str, as_of: date, progress: Progress) -> Previous | None:
    if not (last := next(read_backwards(archive, name, as_of, progress=progress), None)):
        return None
    memory = {key: record.memory for key, record in last.sections.items() if record.memory}
    return Previous(as_of=last.as_of, memory=memory)
