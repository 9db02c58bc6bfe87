"""How far an issue's mail has got, and what keeps it from going further."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from epibulletin.errors import InputError
from epibulletin.issue.building import Build
from epibulletin.issue.manifest import Manifest
from epibulletin.mail import holding
from epibulletin.mail.decisions import read_decisions
from epibulletin.mail.ledger import Ledger
from epibulletin.mail.recipients import Recipient, list_recipients
from epibulletin.mail.report import group_faults
from epibulletin.mail.trouble import read_trouble
from epibulletin.upkeep.lines import Line


def describe_mail(build: Build, folder: Path, issue: Manifest | None) -> Iterator[Line]:
    definition = build.definition
    if definition.mail is None:
        return
    try:
        recipients, malformed = list_recipients(definition, "en", build.plan.sections)
    except InputError as error:
        recipients, malformed = [], list(error.problems)
    ledger = Ledger(build.store, definition.name, build.as_of)
    lines = list(_describe_progress(build, folder, issue, ledger, recipients))
    lines += [Line("mail list", "malformed", each, needs_person=True) for each in malformed]
    if missed := holding.find_missed_week(definition, build.options, ledger):
        lines.append(Line("feed", "late", missed, needs_person=True))
    yield from lines
    # Only the run itself knows of a failed login or download, or a full disk.
    if not any(line.needs_person for line in lines):
        for cause in read_trouble(build.store, definition.name).causes:
            yield Line("last run", "failed", " ".join(cause.split()), needs_person=True)


def _describe_progress(
    build: Build, folder: Path, issue: Manifest | None, ledger: Ledger, recipients: list[Recipient]
) -> Iterator[Line]:
    listed = {each.key for each in recipients}
    entries = [entry for entry in ledger.latest() if entry.address.casefold() in listed]
    counts = ", ".join(f"{n} {state}" for state, n in Counter(x.state for x in entries).items())
    state = "begun" if any(x.state != "sent" for x in entries) else "sent" if entries else "unsent"
    if issue is None or any(x.edition == issue.edition for x in entries):
        yield Line("mail", state, counts)
    elif _is_awaited(issue, ledger):
        yield Line("mail", "proofed", "readers wait for `epibulletin approve`", needs_person=True)
    elif not (entries and issue.is_of_first_release) and (
        held := holding.find_objections(
            build.definition, build.options, folder, issue, build.runner
        )
    ):
        yield Line("mail", "held", "; ".join(held), needs_person=True)
    else:
        is_due = not entries and not all(each.only_alerts for each in recipients)
        yield Line("mail", state, counts, needs_person=is_due)
    for addresses, fault, detail in group_faults([(x.address, x.state, x.detail) for x in entries]):
        yield Line("delivery", fault, f"{addresses}: {detail}", needs_person=True)


def _is_awaited(issue: Manifest, ledger: Ledger) -> bool:
    is_proofed = ledger.of_proofs().knows(issue.edition)
    return is_proofed and issue.edition not in read_decisions(ledger).approved
