"""The heights of a PDF's blocks, kept so that an edit does not have them all measured again.

Measuring is half of Typst's work (see flow.typ). A block is known by the hash of all that decides
its height, so the PDF has the same bytes with these heights or without them.
"""

from dataclasses import dataclass, field

from epibulletin.store.cache import Cache

FILE = "heights.json"


@dataclass(frozen=True)
class Heights:
    # Neither is part of a task's key, since they cannot change its result.
    cache: Cache = field(compare=False)
    # Covers the theme, the figures and the libraries. typst.lua hashes the rest for each block.
    key: str = field(compare=False)

    def recall(self) -> str | None:
        files = self.cache.read(self.key)
        return None if files is None else files[FILE].decode()

    def keep(self, heights: str) -> None:
        self.cache.write(self.key, {FILE: heights.encode()})
