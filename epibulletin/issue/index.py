"""Keeps the archive's index.html in step with its issues."""

from pathlib import Path

from filelock import FileLock

from epibulletin.issue.archive import list_issues
from epibulletin.issue.mailed import SUPERSEDED, list_mailings
from epibulletin.issue.manifest import Manifest, find_manifest
from epibulletin.pipeline.progress import Progress
from epibulletin.render.index import IndexEntry, render_index
from epibulletin.sections.registry import Outline
from epibulletin.settings.definition import Definition
from epibulletin.store.atomic import write_atomically
from epibulletin.wording.words import Words

SIGNATURE = b"<!-- Written by epibulletin, and replaced at each build. -->\n"


def write_index(
    archive: Path, definition: Definition, outline: Outline, progress: Progress
) -> None:
    # Or of two builds at once, the slower could write an index without the other's issue.
    with FileLock(archive / ".index.lock"):
        manifests = list(filter(None, map(find_manifest, list_issues(archive).values())))
        file = archive / "index.html"
        if file.exists() and not _is_ours(file.read_bytes(), manifests):
            progress.warn(
                f"{file} was not written by epibulletin, so it is left alone. "
                "Move it away to get an index of the issues."
            )
            return
        latest = manifests[-1]
        page = render_index(
            [_enter(each, archive) for each in manifests],
            Words(latest.language, folders=(definition.overrides, *outline.template_folders)),
            latest.front_page.title,
            publisher=latest.front_page.publisher,
            colours=definition.theme.colours,
        )
        write_atomically(file, page + SIGNATURE)


def _is_ours(page: bytes, manifests: list[Manifest]) -> bool:
    # The first release did not sign its index, which is known by its links.
    return SIGNATURE.strip() in page or any(
        f'href="./{each.as_of}/bulletin.'.encode() in page for each in manifests
    )


def _enter(manifest: Manifest, archive: Path) -> IndexEntry:
    folder, front = manifest.as_of.isoformat(), manifest.front_page
    copies = (f"{folder}/{SUPERSEDED}/{each.edition}" for each in list_mailings(archive / folder))
    kept = {copy: find_manifest(archive / copy) for copy in copies if (archive / copy).is_dir()}
    return IndexEntry(
        manifest.as_of,
        front.period,
        folder,
        front.public_messages,
        manifest.simulated,
        list(kept),
        manifest.formats,
        {copy: f"bulletin.{each.formats[0]}" for copy, each in kept.items() if each},
    )
