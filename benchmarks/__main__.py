"""Download the real data, or run reports and write each into its block of a page under docs/."""

import argparse
import importlib
import re
import sys
import tempfile
from pathlib import Path

from filelock import FileLock

from benchmarks.peers import Peers

HERE = Path(__file__).parent
DOCS = HERE.parent / "docs"


def find_page(kind: str, name: str) -> Path:
    """A validation report stands beside its method, on the page that holds its block."""
    own = DOCS / f"{kind}.md"
    pages = sorted(DOCS.glob("methods/*.md")) if kind == "validation" else []
    marker = f"<!-- begin {name} -->"
    return next((page for page in pages if marker in page.read_text(encoding="utf-8")), own)


def replace_block(page: Path, name: str, text: str) -> None:
    block = f"<!-- begin {name} -->\n{text.strip()}\n<!-- end {name} -->"
    pattern = re.compile(rf"<!-- begin {name} -->.*?<!-- end {name} -->", re.DOTALL)
    # Reports take minutes, so several may be run at once.
    with FileLock(Path(tempfile.gettempdir()) / "epibulletin-benchmarks.lock"):
        updated, found = pattern.subn(lambda _: block, page.read_text(encoding="utf-8"))
        page.write_text(updated if found else f"{updated}\n{block}\n", encoding="utf-8")


def run_reports(kind: str, names: list[str], peers: Peers) -> None:
    modules = sorted(path.stem for path in (HERE / kind).glob("[!_]*.py"))
    for name in names or modules:
        module = importlib.import_module(f"benchmarks.{kind}.{name}")
        # Modules without a report are helpers of the others.
        if names or hasattr(module, "report"):
            text = module.report(peers)
            print(text)
            replace_block(find_page(kind, name), name, text)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    download = commands.add_parser("download", help="fetch the data that have public addresses")
    download.add_argument("mirror", type=Path, help="the folder to fill")
    for kind in ("validation", "performance"):
        reports = commands.add_parser(kind, help=f"run the reports in benchmarks/{kind}")
        reports.add_argument("names", nargs="*", help="the reports to run (default: all)")
        reports.add_argument("--mirror", type=Path, required=True, help="the folder of real data")
        reports.add_argument("--satscan", type=Path, help="SaTScan's batch program")
        reports.add_argument("--baseline", type=Path, help="a checkout of the first release")
    options = parser.parse_args()
    if options.command == "download":
        # Only this command needs geopandas and the downloader.
        from benchmarks.download import fill_mirror

        sys.exit("\n".join(fill_mirror(options.mirror.resolve())) or 0)
    baseline = options.baseline and options.baseline.resolve()
    peers = Peers(options.mirror.resolve(), options.satscan, baseline)
    run_reports(options.command, options.names, peers)


if __name__ == "__main__":
    main()
