"""Works out from the ledger which messages are still owed."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from epibulletin.mail.changes import Change, Changes
from epibulletin.mail.editions import Edition, Editions
from epibulletin.mail.ledger import Entry, Ledger
from epibulletin.mail.recipients import Recipient
from epibulletin.pipeline.fingerprints import fingerprint


@dataclass(frozen=True)
class Owed:
    recipient: Recipient
    edition: Edition
    # What the ledger will say of it, but for the state.
    entry: Entry
    changes: Sequence[Change] = ()
    # Further PDFs, by their path in an issue's folder.
    profiles: Mapping[str, bytes] = field(default_factory=dict)


@dataclass(frozen=True)
class Accounts:
    editions: Editions
    ledger: Ledger
    changes: Changes
    # Of the sender, for message ids.
    domain: str

    def find_owed(
        self, recipients: Sequence[Recipient], resend: Collection[str], is_correction: bool
    ) -> list[Owed]:
        """One message at most for each address. `is_correction` when the editor has said so."""
        memberships: dict[str, list[Recipient]] = {}
        for recipient in recipients:
            memberships.setdefault(recipient.key, []).append(recipient)
        owed = (
            self._owe(lists, who in resend, is_correction) for who, lists in memberships.items()
        )
        return [each for each in owed if each]

    def draft(self, recipient: Recipient, message_id: str, correction: bool) -> Entry:
        return Entry(
            address=recipient.address,
            state="deferred",
            message_id=message_id,
            fingerprint=self.editions.get(recipient.choice).fingerprint,
            edition=self.editions.manifest.edition,
            language=recipient.choice.language,
            sections=recipient.choice.sections,
            correction=correction,
        )

    def _owe(self, lists: list[Recipient], again: bool, is_correction: bool) -> Owed | None:
        address = lists[0].key
        had = self.ledger.received_by(address)
        is_current = bool(had) and self.changes.is_current(had[-1])
        if had and not again:
            is_told = is_correction or self.changes.since(had[-1], lists[0].choice.language)
            if is_current or not is_told:
                return None
        due = [r for r in lists if not r.only_alerts or self.editions.get(r.choice).manifest.alert]
        # Whoever was told of an alert is told when a correction withdraws it.
        if not (due or had):
            return None
        recipient = (due or lists)[0]
        edition = self.editions.get(recipient.choice)
        before = [entry for entry in had if not self.changes.is_current(entry)]
        changes = self.changes.since(before[-1], recipient.choice.language) if before else []
        if is_current:
            entry = self.draft(recipient, had[-1].message_id, had[-1].correction)
        else:
            identity = fingerprint([edition.fingerprint, address, len(had)])
            corrects = bool(had and (changes or is_correction))
            entry = self.draft(recipient, f"<{identity[:32]}@{self.domain}>", corrects)
        return Owed(recipient, edition, entry, changes if entry.correction else ())
