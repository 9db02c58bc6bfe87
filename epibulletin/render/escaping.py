"""Keeps text from becoming markup when it is written into Quarto Markdown."""

import json
import re
import uuid
from functools import lru_cache

# Control characters and noncharacters, which neither HTML nor PDF/A admits.
_FORBIDDEN = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufdd0-\ufdef\ufeff\ufffe\uffff]")
_BREAKS = re.compile(r"[ \t\n\r\v\f\x85\u2028\u2029]+")
_ACTIVE = re.compile(r"""[\\`*_{}\[\]<>#$@|~^&!"=+]|(?<!\w)[-:]|[.](?=[.])""")
_ESCAPE = re.compile(r"\\([!-/:-@\[-`{-~])")
_PLAIN = re.compile(rf"(?:[^\\`*_{{}}\[\]<>$@|~^&\t\r]+|{_ESCAPE.pattern})*+")
# Any value may come to stand at the start of a line, where "1." or "(a)" opens a list.
_OPENING = re.compile(r"^( ?\w*)([.()%])(?!\d+(?![.)\d]))")
# Random, so that no text from outside can pose as a cross-reference.
_MARK = uuid.uuid4().hex
_REFERENCE = re.compile(f"{_MARK}<(.+?)>")


class Markdown(str):
    """Text that is markup already. Any string operation on it gives plain text again."""


def escape(value: object) -> Markdown:
    """Markdown that reads as this text, on one line: in a paragraph, cell or quoted attribute."""
    if isinstance(value, Markdown):
        return value
    if _MARK not in (text := str(value)):
        return Markdown(_escape_text(text))
    pieces = _REFERENCE.split(text)
    pieces[0::2] = map(_escape_text, pieces[0::2])
    pieces[1::2] = (f"[@{label}]" for label in pieces[1::2])
    return Markdown("".join(pieces))


def read_plain(markdown: str) -> str | None:
    """The text that a table's cell reads as, or None if it may hold markup."""
    if not _PLAIN.fullmatch(markdown):
        return None
    return " ".join(filter(None, _ESCAPE.sub(r"\1", markdown).split(" ")))


def quote_yaml(value: object) -> Markdown:
    """Pandoc reads the strings of the front matter as Markdown, so both escapes apply."""
    return Markdown(json.dumps(escape(value), ensure_ascii=False))


def mark_reference(label: str) -> str:
    """Plain text that survives being put into a sentence, and that `escape` turns into a link."""
    return f"{_MARK}<{label}>"


def make_printable(text: str) -> str:
    """On one line, and with nothing that HTML, XML or PDF/A forbids."""
    return _BREAKS.sub(" ", _FORBIDDEN.sub("", _BREAKS.sub(" ", text)))


@lru_cache(maxsize=4096)
def _escape_text(text: str) -> str:
    return _OPENING.sub(r"\1\\\2", _ACTIVE.sub(r"\\\g<0>", make_printable(text)))
