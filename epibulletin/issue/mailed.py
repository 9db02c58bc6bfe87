"""The editions of an issue that were mailed, which its folder keeps for good.

`mailed.json` lists them, and names no recipient. `superseded/<edition>/` holds each that a rebuild
has replaced, and `editions/<edition>-<language>…/` those made for a list's language or sections.
"""

import shutil
from collections.abc import Mapping
from datetime import date
from pathlib import Path

from pydantic import BaseModel, Field, ValidationError

from epibulletin.errors import InputError
from epibulletin.issue.manifest import FILE, Manifest, find_manifest, read_outputs
from epibulletin.store.atomic import temporary_name, write_atomically, write_files

FORMAT = 1
RECORD, SUPERSEDED, VARIANTS = "mailed.json", "superseded", "editions"


class Mailing(BaseModel):
    edition: str
    as_of: date


class _Record(BaseModel):
    format: int = Field(default=FORMAT, le=FORMAT)
    # The one mailed most recently is last.
    mailings: list[Mailing]


def locate_ledger(store: Path, name: str, as_of: date) -> Path:
    return store / "mail" / name / f"{as_of}.jsonl"


def list_mailings(folder: Path) -> list[Mailing]:
    file = folder / RECORD
    try:
        return _Record.model_validate_json(file.read_bytes()).mailings
    except (FileNotFoundError, NotADirectoryError):
        return []
    except ValidationError:
        raise InputError(
            f"{file}: damaged, from a later release, or not written by epibulletin. "
            "Restore it from a backup, upgrade, or move it away."
        ) from None


def record_mailing(folder: Path, manifest: Manifest) -> None:
    mailings, new = list_mailings(folder), Mailing(edition=manifest.edition, as_of=manifest.as_of)
    if mailings[-1:] != [new]:
        record = _Record(mailings=[*(each for each in mailings if each != new), new])
        write_atomically(folder / RECORD, f"{record.model_dump_json(indent=1)}\n".encode())


def was_mailed(folder: Path, manifest: Manifest, store: Path) -> bool:
    if any(each.edition == manifest.edition for each in list_mailings(folder)):
        return True
    # The first release left its only trace in the ledger.
    ledger = locate_ledger(store, manifest.name, manifest.as_of)
    return manifest.is_of_first_release and ledger.exists()


def list_editions(folder: Path) -> dict[Path, Manifest]:
    """The issue as it stands, then the editions that it has superseded."""
    folders = [folder, *sorted((folder / SUPERSEDED).glob("[!.]*"))]
    return {each: manifest for each in folders if (manifest := find_manifest(each))}


def list_variants(folder: Path, edition: str = "") -> dict[Path, Manifest]:
    folders = sorted((folder / VARIANTS).glob(f"{edition or '[!.]'}*"))
    return {each: manifest for each in folders if (manifest := find_manifest(each))}


def find_last_mailed(folder: Path, store: Path) -> Manifest | None:
    editions = list_editions(folder).values()
    if mailings := list_mailings(folder):
        return next((each for each in editions if each.edition == mailings[-1].edition), None)
    return next((each for each in editions if was_mailed(folder, each, store)), None)


def keep_before_replacing(folder: Path, new: Manifest, store: Path) -> None:
    """Copy the folder's issue aside, if it was mailed and `new` is another edition."""
    last = find_manifest(folder)
    if last and last.edition != new.edition and was_mailed(folder, last, store):
        if not list_mailings(folder):
            record_mailing(folder, last)
        files = read_outputs(last, folder) | {FILE: (folder / FILE).read_bytes()}
        keep_copy(folder / SUPERSEDED / last.edition, files)


def reinstate(folder: Path, current: Manifest) -> None:
    """An edition that is the issue again, as after an outage, is not superseded."""
    copy = folder / SUPERSEDED / current.edition
    if copy.is_dir():
        doomed = copy.rename(temporary_name(copy))
        shutil.rmtree(doomed, ignore_errors=True)
        if not any(copy.parent.iterdir()):
            copy.parent.rmdir()


def keep_copy(target: Path, files: Mapping[str, bytes]) -> None:
    if target.exists():
        return
    staging = temporary_name(target)
    try:
        write_files(staging, files, durable=True)
        staging.rename(target)
    finally:
        shutil.rmtree(staging, ignore_errors=True)
