"""Where the real data and the programs we compare with are found."""

import shutil
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Peers:
    mirror: Path
    satscan: Path | None = None
    # A checkout of an earlier release.
    baseline: Path | None = None

    @property
    def reference(self) -> Path:
        """The papers' transcribed tables and SaTScan's recorded output."""
        return Path(__file__).with_name("reference")

    @property
    def rscript(self) -> str | None:
        return shutil.which("Rscript")
