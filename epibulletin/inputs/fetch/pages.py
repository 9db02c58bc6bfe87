"""One answer of a server, its rows, and the joining of several into one file."""

import csv
import io
import json
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from epibulletin.inputs.fetch.failures import DownloadError
from epibulletin.store.redaction import redact_secrets

# The keys under which feeds give their rows, beside lists of fields that may be longer.
_ROW_KEYS = {"features", "records", "results", "rows", "data", "items", "value"}
_LINK_KEYS = ("links", "_links", "link")
Keys = tuple[str, ...]


@dataclass(frozen=True)
class Page:
    url: str
    content: bytes
    # By their names in lower case.
    headers: Mapping[str, str] = field(default_factory=dict)
    # From the Link header.
    next_link: str | None = None

    @cached_property
    def data(self) -> Any:
        """Its JSON, or None."""
        if re.match(rb"(\xef\xbb\xbf)?\s*[\[{]", self.content):
            with suppress(ValueError, RecursionError):
                return json.loads(self.content)
        return None

    @cached_property
    def envelope(self) -> dict[str, Any]:
        return self.data if isinstance(self.data, dict) else {}

    @cached_property
    def path(self) -> Keys | None:
        """The keys that lead to the rows of its JSON."""
        lists = _find_lists(self.data)
        return max(lists, key=lambda x: (bool(set(x[-1:]) & _ROW_KEYS), lists[x]), default=None)

    @cached_property
    def rows(self) -> list[Any]:
        if self.data is not None:
            return [] if self.path is None else _descend(self.data, self.path)
        try:
            return list(filter(None, csv.reader(io.StringIO(self.content.decode("latin-1")))))[1:]
        except csv.Error:
            raise DownloadError("a page of the feed is neither CSV nor JSON") from None


def join_pages(pages: list[Page]) -> bytes:
    """In the form of the first. The addresses round the rows lose their secrets."""
    first = pages[0]
    filled = [page for page in pages if page.rows or page.path is None]
    if any(_describe_form(page) != _describe_form(filled[0]) for page in filled):
        raise DownloadError("the pages of the feed differ in form")
    if first.data is None:
        bodies = [first.content, *(page.content.partition(b"\n")[2] for page in pages[1:])]
        return b"".join(body.removesuffix(b"\n") + b"\n" for body in bodies if body)
    path = (filled or pages)[0].path
    if path is None:
        raise DownloadError("the pages of the feed hold no list of rows")
    rows = [row for page in pages for row in page.rows]
    return json.dumps(_put((filled or pages)[0].data, path, rows)).encode()


def _describe_form(page: Page) -> object:
    return page.content.partition(b"\n")[0].strip() if page.data is None else page.path


def _find_lists(data: object, path: Keys = ()) -> dict[Keys, int]:
    if isinstance(data, list):
        return {path: len(data)} if all(isinstance(x, dict | list) for x in data) else {}
    if not isinstance(data, dict) or len(path) > 3:
        return {}
    parts = [(key, part) for key, part in data.items() if key not in _LINK_KEYS]
    return {x: n for key, part in parts for x, n in _find_lists(part, (*path, key)).items()}


def _descend(data: Any, path: Keys) -> Any:
    return _descend(data[path[0]], path[1:]) if path else data


def _put(data: Any, path: Keys, rows: list[Any]) -> Any:
    if not path:
        return rows
    return {
        key: _put(part, path[1:], rows) if key == path[0] else redact_secrets(part)
        for key, part in data.items()
        if key not in _LINK_KEYS
    }
