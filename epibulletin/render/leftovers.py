"""What a document's first rendering leaves behind, to shorten the next one after an edit.

That is each section as Pandoc wrote it, and the height of each block as Typst measured it. Both
are known by the hash of all that decides them, so a document has the same bytes without them.
"""

from dataclasses import dataclass, field

from epibulletin.pipeline.fingerprints import fingerprint
from epibulletin.store.cache import Cache


@dataclass(frozen=True)
class Leftovers:
    # Neither is part of a task's key, since they cannot change its result.
    cache: Cache = field(compare=False)
    # Covers all that the rendering reads, except the source.
    key: str = field(compare=False)

    def recall(self, name: str) -> dict[str, bytes] | None:
        return self.cache.read(fingerprint([self.key, name]))

    def keep(self, name: str, files: dict[str, bytes]) -> None:
        self.cache.write(fingerprint([self.key, name]), files)
