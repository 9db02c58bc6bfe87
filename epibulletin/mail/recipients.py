"""Who is on the lists, and which edition each of them gets."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from pathlib import Path

from epibulletin.errors import InputError, refuse, suggest
from epibulletin.inputs.read.files import read_sheets
from epibulletin.settings.definition import Definition
from epibulletin.settings.mail import Mail, MailingList, split_mailbox
from epibulletin.wording.formatting import Language

ADDRESS_HEADERS = {
    "email",
    "e-mail",
    "mail",
    "address",
    "email address",
    "メール",
    "メールアドレス",
}
# Where an address is written, the address, and the reader's own area if they have one.
_Box = tuple[str, str, str]


@dataclass(frozen=True)
class Choice:
    """An edition: a language, and some sections or (None) all."""

    language: Language
    sections: tuple[str, ...] | None = None


@dataclass(frozen=True)
class Recipient:
    name: str
    address: str
    choice: Choice
    only_alerts: bool = False
    # The areas whose profiles they get, and where that is said.
    areas: tuple[str, ...] = ()
    place: str = ""

    @property
    def key(self) -> str:
        """Addresses that differ only in case are one reader's."""
        return self.address.casefold()


def require_mail(definition: Definition) -> Mail:
    if definition.mail is None:
        raise InputError(
            f"{definition.file}: there is no [mail] table. Add one with host, sender and to."
        )
    return definition.mail


def list_recipients(
    definition: Definition, language: Language, sections: Collection[str]
) -> tuple[list[Recipient], list[str]]:
    """In the order of the definition, and a sentence on each address that is malformed.

    Someone on several lists appears once for each.
    """
    mail = require_mail(definition)
    recipients, malformed = [], []

    def enter(boxes: Iterable[_Box], choice: Choice, members: MailingList | None = None) -> None:
        only_alerts, shared = (members.only_alerts, members.areas) if members else (False, [])
        for place, box, own in boxes:
            areas = tuple(filter(None, [*shared, own]))
            try:
                recipients.append(Recipient(*split_mailbox(box), choice, only_alerts, areas, place))
            except ValueError as error:
                malformed.append(f"{place}: {box!r} gets no mail: {error}.")

    enter(((f"{definition.file}: mail.to", box, "") for box in mail.to), Choice(language))
    for position, members in enumerate(mail.lists):
        for name in members.sections or []:
            if name not in sections:
                raise InputError(
                    f"{definition.file}: mail.lists.{position}.sections: the issue has no "
                    f"section '{name}'. {suggest(name, sections)}"
                )
        chosen = None if members.sections is None else tuple(sorted(set(members.sections)))
        choice = Choice(members.language or language, chosen)
        boxes = [(f"{definition.file}: mail.lists.{position}.to", box, "") for box in members.to]
        if members.csv:
            boxes += _read_addresses(definition.folder / members.csv, members.area_column)
        enter(boxes, choice, members)
    if not recipients:
        refuse(malformed or [f"{definition.file}: [mail] has no recipients. Add some to `to`."])
    return recipients, malformed


def _read_addresses(file: Path, area_column: str | None) -> list[_Box]:
    try:
        sheet = read_sheets({str(file): file.read_bytes()})[0]
    except OSError as error:
        raise InputError(f"{file}: {error.strerror}. Correct `csv` in [[mail.lists]].") from None
    rows = list(zip(sheet.rows, sheet.cells, strict=True))
    header = [cell.casefold() for cell in sheet.cells[0]]
    named = [position for position, cell in enumerate(header) if cell in ADDRESS_HEADERS]
    bare = [position for position, cell in enumerate(header) if "@" in cell]
    if not (named or bare):
        raise InputError(f"{file}: no column of addresses. Head one 'email'.")
    column = bare[0] if bare else min(named, key=lambda at: header[at] == "address")
    if area_column and area_column.casefold() not in header:
        hint = "Give the table a header." if bare else suggest(area_column, sheet.cells[0])
        raise InputError(f"{file}: no column '{area_column}', which area_column names. {hint}")
    own = header.index(area_column.casefold()) if area_column else None
    return [
        (
            f"{file}, row {number}, column {column + 1}",
            cells[column],
            "" if own is None else cells[own].strip(),
        )
        for number, cells in (rows if bare else rows[1:])
    ]
