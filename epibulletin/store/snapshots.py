"""Copies of source files, named by their SHA-256 and never changed."""

import hashlib
import json
import re
from dataclasses import asdict, dataclass, replace
from datetime import UTC, datetime
from pathlib import Path

from epibulletin.errors import InputError
from epibulletin.store.atomic import write_atomically
from epibulletin.store.redaction import redact_url

FORMAT = 1


@dataclass(frozen=True)
class Receipt:
    """What an address last gave, and the validators with which to ask whether that has changed."""

    url: str
    sha256: str
    retrieved: str
    etag: str | None = None
    last_modified: str | None = None
    # It was followed to its last page and parsed. The first release's receipts do not say so.
    checked: bool = False


@dataclass(frozen=True)
class SnapshotStore:
    store: Path

    @property
    def folder(self) -> Path:
        return self.store / "snapshots"

    def path(self, sha256: str) -> Path:
        if not re.fullmatch(r"[0-9a-f]{64}", sha256):
            raise InputError(f"{self.folder}: '{sha256}' is not the SHA-256 of a snapshot.")
        return self.folder / sha256

    def has(self, sha256: str) -> bool:
        return self.path(sha256).is_file()

    def read(self, sha256: str) -> bytes:
        self._check_format()
        path = self.path(sha256)
        try:
            content = path.read_bytes()
        except OSError as error:
            raise InputError(
                f"{path}: this snapshot cannot be read ({error.strerror}). "
                "Restore it, or run `epibulletin ingest` to take it again."
            ) from None
        if hash_content(content) != sha256:
            raise InputError(
                f"{path}: this snapshot has been altered. Restore it from a backup, "
                "or delete it and run `epibulletin ingest` to take it again."
            )
        return content

    def add(self, content: bytes, sha256: str | None = None) -> str:
        """`sha256` is the content's, if that is known already."""
        self._check_format()
        sha256 = sha256 or hash_content(content)
        if not self.has(sha256):
            if not self._format_file.exists():
                write_atomically(self._format_file, json.dumps({"format": FORMAT}).encode())
            write_atomically(self.path(sha256), content)
        return sha256

    def first_stored(self, sha256: str) -> str:
        return format_time(datetime.fromtimestamp(self.path(sha256).stat().st_mtime, UTC))

    def find_receipt(self, url: str) -> Receipt | None:
        """None as well when the receipt is damaged or its snapshot gone: it is fetched again."""
        try:
            receipt = Receipt(**json.loads(self._receipt_file(url).read_bytes()))
            return replace(receipt, url=url) if self.has(receipt.sha256) else None
        except (OSError, ValueError, TypeError, InputError):
            return None

    def keep_receipt(self, receipt: Receipt) -> None:
        written = asdict(replace(receipt, url=redact_url(receipt.url)))
        write_atomically(self._receipt_file(receipt.url), json.dumps(written).encode())

    @property
    def _format_file(self) -> Path:
        return self.store / "snapshots.json"

    def _receipt_file(self, url: str) -> Path:
        return self.store / "receipts" / f"{hash_content(url.encode())}.json"

    def _check_format(self) -> None:
        try:
            is_readable = json.loads(self._format_file.read_bytes())["format"] <= FORMAT
        except (FileNotFoundError, NotADirectoryError):
            return
        except (ValueError, KeyError, TypeError):
            raise InputError(f"{self._format_file}: damaged. Delete this one file.") from None
        if not is_readable:
            raise InputError(
                f"{self._format_file}: this store was written by a later release. "
                "Upgrade epibulletin, or name another --store."
            )


def hash_content(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def format_time(moment: datetime) -> str:
    return moment.strftime("%Y-%m-%dT%H:%M:%SZ")
