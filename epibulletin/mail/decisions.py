"""What the editor has decided about an issue's editions. It is kept beside the ledger."""

from pathlib import Path

from pydantic import BaseModel, Field, ValidationError

from epibulletin.errors import InputError
from epibulletin.mail.ledger import Ledger
from epibulletin.store.atomic import write_atomically

FORMAT = 1


class Decisions(BaseModel):
    format: int = Field(default=FORMAT, le=FORMAT)
    approved: list[str] = []
    # By edition: why it is a correction, in the editor's words.
    corrections: dict[str, str] = {}


def read_decisions(ledger: Ledger) -> Decisions:
    file = _locate(ledger)
    try:
        return Decisions.model_validate_json(file.read_bytes())
    except FileNotFoundError:
        return Decisions()
    except ValidationError:
        cure = "Delete it, or upgrade."
        raise InputError(f"{file}: damaged, or from a later release. {cure}") from None


def keep_decisions(decisions: Decisions, ledger: Ledger) -> None:
    write_atomically(_locate(ledger), decisions.model_dump_json().encode())


def _locate(ledger: Ledger) -> Path:
    return ledger.file.with_suffix(".decisions.json")
