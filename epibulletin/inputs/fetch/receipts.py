"""Keeps a download only once it is known to be sound, so that the last good one is never lost."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime

from epibulletin.inputs.fetch.download import Downloader
from epibulletin.inputs.fetch.failures import DownloadError
from epibulletin.pipeline.progress import Progress
from epibulletin.settings.definition import Definition
from epibulletin.store.snapshots import Receipt, SnapshotStore, format_time, hash_content

_QUOTED_LENGTH = 400


@dataclass(frozen=True)
class Receiver:
    definition: Definition
    name: str
    store: SnapshotStore
    progress: Progress
    downloader: Downloader

    def recall(self, file: str, url: str) -> Receipt | None:
        """What the address last gave. A receipt that was never checked may be of an error page."""
        receipt = self.store.find_receipt(url)
        if receipt is None or receipt.checked:
            return receipt
        # Without validators, since they may be those of the first of several pages.
        receipt = Receipt(url, receipt.sha256, receipt.retrieved)
        try:
            self._check(file, self.store.read(receipt.sha256))
            receipt = replace(receipt, checked=True)
        except DownloadError:
            pass
        # Either way, so that a secret in the address is written over.
        self.store.keep_receipt(receipt)
        return receipt if receipt.checked else None

    def download(self, file: str, url: str, last: Receipt | None, pinned: str | None) -> Receipt:
        try:
            with self.progress.working("download", self.name):
                fetched = self.downloader.fetch(url, last)
            if fetched:
                self._accept(file, fetched.content, last, pinned)
        except DownloadError as error:
            if error.detail:
                words = "".join(x if x.isprintable() else " " for x in error.detail[:9999])
                detail = self.downloader.scrub(words)[:_QUOTED_LENGTH]
                self.progress.warn(f"sources.{self.name}: {error}: {detail}")
            raise
        now = format_time(datetime.now(UTC))
        if fetched:
            sha256 = self.store.add(fetched.content)
            receipt = Receipt(url, sha256, now, fetched.etag, fetched.last_modified, checked=True)
        elif last:
            receipt = replace(last, retrieved=now)
        self.store.keep_receipt(receipt)
        return receipt

    def _accept(self, file: str, content: bytes, last: Receipt | None, pinned: str | None) -> None:
        sha256 = hash_content(content)
        if pinned and (fault := compare_checksum(sha256, pinned)):
            raise DownloadError(f"{fault}; if the file was meant to change, update sha256")
        if not pinned and not (last and last.sha256 == sha256):
            self._check(file, content)

    def _check(self, file: str, content: bytes) -> None:
        as_map = self.definition.table_of(self.name).endswith("boundaries")
        # The readers bring pandas, which only a new download needs.
        from epibulletin.inputs.fetch.soundness import check_parses

        check_parses(file, content, self.definition.sources[self.name], as_map=as_map)


def compare_checksum(sha256: str, pinned: str) -> str | None:
    is_other = pinned.lower() != sha256
    return f"its checksum is {sha256}, not the sha256 of the definition" if is_other else None
