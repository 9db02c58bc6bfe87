"""The record of one issue's deliveries: JSON lines, appended and flushed one at a time."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, date, datetime
from pathlib import Path
from typing import Literal

from filelock import FileLock
from pydantic import BaseModel, Field, ValidationError

from epibulletin.errors import InputError
from epibulletin.issue.mailed import locate_ledger
from epibulletin.mail import clock
from epibulletin.wording.formatting import Language

FORMAT = 1
# "uncertain" is written just before the server is told that a message is complete, and its answer
# just after. So a kill or a dropped connection between the two leaves it as the last word.
State = Literal["uncertain", "sent", "deferred", "refused"]


class Entry(BaseModel):
    format: int = Field(default=FORMAT, le=FORMAT)
    time: str = ""
    address: str
    state: State
    message_id: str
    # What the message held.
    fingerprint: str
    # The issue's `Manifest.edition` at the time. The first release recorded none.
    edition: str | None = None
    language: Language
    sections: tuple[str, ...] | None
    correction: bool
    # The server's answer, or what went wrong.
    detail: str = ""

    @property
    def may_have_arrived(self) -> bool:
        """Such a message is treated as one that did, until the operator says."""
        return self.state in {"sent", "uncertain"}


class Ledger:
    def __init__(self, store: Path, name: str, as_of: date, suffix: str = ".jsonl") -> None:
        self._store, self._name, self.as_of = store, name, as_of
        self.file = locate_ledger(store, name, as_of).with_suffix(suffix)
        self._by_address: dict[str, dict[str, Entry]] = {}
        self._editions: set[str | None] = set()
        self._length = 0
        self._read()

    @contextmanager
    def held(self) -> Iterator[None]:
        """Keeps a second run out until this one has finished, then lets it see the outcome."""
        self.file.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(self.file.with_suffix(".lock")):
            self._read()
            yield

    def messages_to(self, address: str) -> list[Entry]:
        """The last word on each message to this address, oldest message first."""
        return list(self._by_address.get(address.casefold(), {}).values())

    def received_by(self, address: str) -> list[Entry]:
        return [entry for entry in self.messages_to(address) if entry.may_have_arrived]

    def of_proofs(self) -> "Ledger":
        """Of those sent to the editor for approval. This ledger's lock covers it."""
        return Ledger(self._store, self._name, self.as_of, ".proofs.jsonl")

    def knows(self, edition: str) -> bool:
        return not self._editions.isdisjoint({edition, None})

    @property
    def first_sent(self) -> date | None:
        times = [x.time for address in self._by_address for x in self.received_by(address)]
        return datetime.fromisoformat(min(times)).astimezone().date() if times else None

    def forgive(self, address: str) -> None:
        """When a correction that never arrived is no longer owed, their earlier message stands."""
        had = self.received_by(address)
        if had and had[-1] != self.messages_to(address)[-1]:
            self._append(had[-1])

    def latest(self) -> list[Entry]:
        return [self.messages_to(address)[-1] for address in self._by_address]

    def record(self, entry: Entry, state: State, detail: str = "") -> None:
        now = clock.now().astimezone(UTC).isoformat(timespec="seconds")
        self._append(entry.model_copy(update={"state": state, "detail": detail, "time": now}))

    def _append(self, entry: Entry) -> None:
        line = f"{entry.model_dump_json()}\n".encode()
        with self.file.open("ab") as file:
            # Drops a line that a kill or a full disk cut short: nothing was done on its strength.
            file.truncate(self._length)
            file.write(line)
            file.flush()
            os.fsync(file.fileno())
        self._length += len(line)
        self._index(entry)

    def _read(self) -> None:
        self._by_address, self._editions, self._length = {}, set(), 0
        content = self.file.read_bytes() if self.file.exists() else b""
        for number, line in enumerate(content.split(b"\n")[:-1], start=1):
            self._index(self._parse(line, number))
            self._length += len(line) + 1

    def _parse(self, line: bytes, number: int) -> Entry:
        try:
            return Entry.model_validate_json(line)
        except ValidationError:
            raise InputError(
                f"{self.file}, line {number}: damaged, or from a later release. Nothing is sent "
                "while it is unknown who has this issue. Mend the line, or upgrade epibulletin."
            ) from None

    def _index(self, entry: Entry) -> None:
        self._editions.add(entry.edition)
        messages = self._by_address.setdefault(entry.address.casefold(), {})
        messages.pop(entry.message_id, None)
        messages[entry.message_id] = entry
