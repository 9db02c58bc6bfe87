"""What a published manifest leaves out, and where the store keeps what a rebuild needs of it."""

import json
from pathlib import Path
from typing import Any

from epibulletin.errors import InputError
from epibulletin.issue.manifest import Manifest
from epibulletin.pipeline.fingerprints import fingerprint
from epibulletin.store.atomic import write_atomically
from epibulletin.store.redaction import redact_secrets

FORMAT = 1
# These quote a line list's cells and headers, which may name a patient or an address.
QUOTING_KEYS = (
    *("keep", "drop", "recode", "missing", "extract"),
    *("ignore", "fill_down", "fallback", "columns", "sheet"),
)
_REBUILT_FROM = {"credit", "constants", *QUOTING_KEYS}
# Lists the keys left out. It is no key of a source, so no release can rebuild without them.
WITHHELD = "withheld"
UNREAD = "could not be read"


def remove_credentials(definition: dict[str, Any]) -> dict[str, Any]:
    """From the sources. What is printed or matched stays, or a rebuild would differ."""
    sources = {
        name: redact_secrets(source) | {k: source[k] for k in source if k in _REBUILT_FROM}
        for name, source in definition["sources"].items()
    }
    return definition | {"sources": sources}


def make_public(manifest: Manifest) -> Manifest:
    """An error may quote a cell, so the readers' notice stands in for a section's reason."""
    sections = {
        name: record.model_copy(update={"reason": record.notice})
        for name, record in manifest.sections.items()
    }
    return manifest.model_copy(
        update={
            "sections": sections,
            "input_problems": dict.fromkeys(manifest.input_problems, UNREAD),
            "definition": withhold(manifest.definition),
        }
    )


def keep_definition(manifest: Manifest, store: Path) -> None:
    if withhold(manifest.definition) != manifest.definition:
        record = {"format": FORMAT, "definition": manifest.definition}
        write_atomically(_locate(manifest, store), json.dumps(record).encode())


def recall_definition(manifest: Manifest, store: Path) -> dict[str, Any]:
    """The definition that the issue was made from, whole but for [mail] and credentials."""
    if not any(WITHHELD in source for source in manifest.definition["sources"].values()):
        return remove_credentials(manifest.definition)
    file = _locate(manifest, store)
    try:
        record = json.loads(file.read_bytes())
        if record["format"] <= FORMAT:
            return record["definition"]
    except (OSError, ValueError, KeyError, TypeError):
        pass
    raise InputError(
        f"{file}: missing, damaged or from a later release. It holds the line list's settings "
        f"for the issue of {manifest.as_of}. Restore it, or name the right --store."
    )


def recall_or_public(manifest: Manifest, store: Path) -> dict[str, Any]:
    """For a comparison, in which a setting that cannot be recalled just counts as changed."""
    try:
        return recall_definition(manifest, store)
    except InputError:
        return manifest.definition


def withhold(definition: dict[str, Any]) -> dict[str, Any]:
    sources = {}
    for name, source in definition["sources"].items():
        is_private = source.get("layout") == "line-list"
        hidden = [key for key in source if is_private and key in QUOTING_KEYS]
        shown = {key: value for key, value in source.items() if key not in hidden}
        sources[name] = shown | ({WITHHELD: hidden} if hidden else {})
    return definition | {"sources": sources}


def _locate(manifest: Manifest, store: Path) -> Path:
    # Not by its own hash: published, that would confirm a guess at a name in it.
    inputs = [snapshot.sha256 for snapshot in manifest.inputs]
    key = fingerprint([withhold(manifest.definition), inputs, manifest.edition])
    return store / "definitions" / f"{key}.json"
