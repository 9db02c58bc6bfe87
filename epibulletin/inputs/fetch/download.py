"""HTTP downloads: with a timeout, retries, validators, paging and a size limit."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import TYPE_CHECKING

from epibulletin import __version__
from epibulletin.errors import InputError
from epibulletin.inputs.fetch.access import Access, open_access
from epibulletin.inputs.fetch.failures import (
    DownloadError,
    NotPublishedError,
    PassingError,
    ServerDownError,
)
from epibulletin.inputs.fetch.pages import Page, join_pages
from epibulletin.inputs.fetch.paging import list_pages
from epibulletin.inputs.read import archives, limits
from epibulletin.settings.locations import Location
from epibulletin.store.snapshots import Receipt

if TYPE_CHECKING:
    import httpx

# The pause before each further attempt.
BACKOFF_SECONDS = (1.0, 2.0, 4.0)
# A server that asks for a longer one is left alone until the next run.
LONGEST_PAUSE_SECONDS = 120
# A server that drips bytes never trips the timeout, so the whole transfer has a limit too.
TIMEOUTS_PER_TRANSFER = 20
_BUSY_STATUSES = {408, 425, 429, 503}
_PASSING_STATUSES = {500, 502, 504}
_UNTRUSTED = (
    "its certificate is not trusted; add the issuer's to the system's store, or set SSL_CERT_FILE"
)


@dataclass(frozen=True)
class Download:
    content: bytes
    etag: str | None = None
    last_modified: str | None = None


class Downloader:
    """Keeps its connection open between the files of one source."""

    def __init__(self, source: Location) -> None:
        self._source = source
        self._timeout = source.timeout_seconds
        self._client: httpx.Client | None = None
        self._access = Access("", {})

    def close(self) -> None:
        if self._client is not None:
            self._client.close()

    def scrub(self, text: str) -> str:
        return self._access.scrub(text)

    def fetch(self, url: str, last: Receipt | None) -> Download | None:
        """None when the server says that nothing has changed since `last`."""
        self._access = open_access(url, self._source.headers)
        known = last and {"If-None-Match": last.etag, "If-Modified-Since": last.last_modified}
        validators = {name: text for name, text in (known or {}).items() if text}
        try:
            with self._scrubbing_logs():
                first = self._get(self._access.url, validators)
                return self._complete(first) if first else None
        except InputError as error:
            raise DownloadError(str(error).partition(". ")[0]) from None

    def _complete(self, first: Page) -> Download:
        pages = list_pages(first, self._get_next) if self._source.paging else [first]
        if len(pages) > 1 or pages[0] is not first:
            # The validators of one page say nothing of the others.
            return Download(join_pages(pages))
        is_echoed = first.path and any(x.encode() in first.content for x in self._access.secrets)
        content = join_pages(pages) if is_echoed and not self._source.sha256 else first.content
        return Download(content, first.headers.get("etag"), first.headers.get("last-modified"))

    def _get_next(self, url: str) -> Page:
        try:
            return self._get(url, {}) or Page(url, b"")
        except NotPublishedError as error:
            raise DownloadError(f"{error} for a later page") from None

    def _get(self, url: str, validators: dict[str, str]) -> Page | None:
        for pause in BACKOFF_SECONDS:
            try:
                return self._attempt(url, validators)
            except PassingError as error:
                if error.pause > LONGEST_PAUSE_SECONDS:
                    reason = f"{error}, and asks to be left for {error.pause / 60:.0f} minutes"
                    raise ServerDownError(reason) from None
                time.sleep(max(pause, error.pause))
        return self._attempt(url, validators)

    def _attempt(self, url: str, validators: dict[str, str]) -> Page | None:
        import httpx

        try:
            with self._connect().stream("GET", url, headers=validators) as response:
                if response.status_code == 304 and validators:
                    return None
                _check_status(response)
                link = response.links.get("next", {}).get("url")
                page = Page(str(response.url), self._receive(response), response.headers, link)
        except httpx.TimeoutException:
            raise ServerDownError(f"no answer within {self._timeout:g} s") from None
        except httpx.TransportError as error:
            if "certificate" in str(error).lower():
                raise DownloadError(_UNTRUSTED, str(error)) from None
            raise ServerDownError(f"the connection failed ({self.scrub(str(error))})") from None
        except (httpx.HTTPError, httpx.InvalidURL, ValueError) as error:
            raise DownloadError(self.scrub(str(error)).rstrip(".")) from None
        # The readers bring pandas, which only a new download needs.
        from epibulletin.inputs.fetch.soundness import refuse_error_page

        refuse_error_page(page)
        return page

    def _connect(self) -> "httpx.Client":
        import httpx

        from epibulletin.inputs.fetch.trust import make_ssl_context

        try:
            # It finds the proxies of the environment and of the system by itself.
            self._client = self._client or httpx.Client(
                timeout=self._timeout,
                follow_redirects=True,
                verify=make_ssl_context(),
                headers={"User-Agent": f"epibulletin/{__version__}", "Accept-Encoding": "gzip"},
                event_hooks={"request": [self._sign]},
            )
        except (ImportError, OSError, ValueError) as error:
            reason = "the proxy settings or SSL_CERT_FILE cannot be used"
            raise DownloadError(reason, str(error)) from None
        return self._client

    def _sign(self, request: "httpx.Request") -> None:
        """A redirect or a next link must not carry the source's headers to another server."""
        for name, value in self._access.headers.items():
            if self._access.admits(str(request.url)):
                request.headers[name] = value
            else:
                request.headers.pop(name, None)

    @contextmanager
    def _scrubbing_logs(self) -> Iterator[None]:
        """httpx logs each address, which a program that calls us may be recording."""

        def scrub(record: logging.LogRecord) -> bool:
            record.msg, record.args = self.scrub(record.getMessage()), ()
            return True

        logging.getLogger("httpx").addFilter(scrub)
        try:
            yield
        finally:
            logging.getLogger("httpx").removeFilter(scrub)

    def _receive(self, response: "httpx.Response") -> bytes:
        declared = response.headers.get("Content-Length", "")
        limits.check_size("the file", int(declared) if declared.isdecimal() else 0)
        deadline = time.monotonic() + TIMEOUTS_PER_TRANSFER * self._timeout
        content = bytearray()
        # Unpacked here, since httpx lets a gzip stream end early without a word.
        is_packed = response.headers.get("Content-Encoding", "").lower() in ("gzip", "x-gzip")
        for chunk in response.iter_raw() if is_packed else response.iter_bytes():
            content += chunk
            limits.check_size("the file", len(content))
            if time.monotonic() > deadline:
                raise DownloadError("the transfer was too slow; raise timeout_seconds")
        unpacked = archives.decompress("the file", bytes(content)) if is_packed else bytes(content)
        limits.check_size("the file", len(unpacked))
        return unpacked


def _check_status(response: "httpx.Response") -> None:
    reason = f"the server answered {response.status_code}"
    if response.status_code in _BUSY_STATUSES:
        raise ServerDownError(reason, _find_pause(response.headers))
    if response.status_code in _PASSING_STATUSES:
        raise PassingError(reason, _find_pause(response.headers))
    if response.status_code in (404, 410):
        raise NotPublishedError(reason)
    if response.status_code != 200:
        raise DownloadError(reason)


def _find_pause(headers: "httpx.Headers") -> float:
    """Retry-After gives seconds or a date. A date is by the server's clock, which may be off."""
    asked = headers.get("Retry-After", "")
    if asked.isdecimal():
        return float(asked)
    until, now = _read_time(asked), _read_time(headers.get("Date", "")) or datetime.now(UTC)
    return (until - now).total_seconds() if until else 0


def _read_time(text: str) -> datetime | None:
    with suppress(ValueError):
        moment = parsedate_to_datetime(text)
        return moment if moment.tzinfo else moment.replace(tzinfo=UTC)
    return None
