"""The whole Tokyo bulletin: cold, cached, one section, and the next week."""

import re
import shutil
import tempfile
from pathlib import Path

from benchmarks.commands import Run, run_command
from benchmarks.markdown import markdown_table
from benchmarks.peers import Peers
from epibulletin.store import bundled

DAY, NEXT_WEEK = "2021-01-18", "2021-01-25"
DOCUMENTS = ("bulletin.pdf", "bulletin.html")


def report(peers: Peers) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        first, second = Path(scratch, "first"), Path(scratch, "second")

        def run(folder: Path, command: str, day: str, *more: object) -> Run:
            folder.mkdir(exist_ok=True)
            definition = shutil.copy(bundled.EXAMPLES / "tokyo.toml", folder)
            options = ["--mirror", peers.mirror, "--as-of", day, "--engine", "embedded", *more]
            return run_command(command, definition, *options, NUMBA_CACHE_DIR=f"{scratch}/kernels")

        runs = {
            "First build after installing: empty store, kernels to compile": run(
                first, "build", DAY
            )
        }
        runs["Empty store"] = cold = run(second, "build", DAY)
        files = [
            [(f / "tokyo" / DAY / name).read_bytes() for name in DOCUMENTS] for f in (first, second)
        ]
        runs["Again, with nothing changed"] = run(second, "build", DAY)
        renders = []
        for number in range(5):
            edit_template(bundled.TEMPLATES, second, number)
            renders.append(run(second, "render", DAY, "--section", "rt"))
        middle = sorted(renders, key=lambda each: each.seconds)[2]
        runs["`render --section rt` after a template edit (median of five)"] = middle
        runs["The next week's issue"] = run(second, "build", NEXT_WEEK)
    rows = [
        [
            name,
            f"{each.seconds:.1f}",
            f"{each.seconds / cold.seconds:.1%}",
            f"{each.megabytes:,.0f}",
            re.findall(r"Analyses: (\d+) computed", each.messages)[-1],
        ]
        for name, each in runs.items()
    ]
    header = ["Build", "Seconds", "Of an empty store's", "Peak MB", "Analyses run"]
    pdf, html = (len(file) / 1e6 for file in files[0])
    helping = min(run_command("--help").seconds for _ in range(5))
    return f"""## A whole bulletin

`reports/tokyo.toml` on {DAY}, with every section that it has, by the embedded engine on all cores.
Times are wall-clock and include start-up. Memory is the sum over the command and its workers.

{markdown_table(header, rows)}

The two builds from an empty store gave {"the same" if files[0] == files[1] else "DIFFERENT"} bytes.
The PDF is {pdf:.2f} MB and the HTML {html:.2f} MB. `--help` takes {helping:.2f} s (best of five).
"""


def edit_template(templates: Path, folder: Path, number: int) -> None:
    template = (templates / "sections/rt.qmd.j2").read_text(encoding="utf-8")
    (folder / "templates/sections").mkdir(parents=True, exist_ok=True)
    edited = f"{template}\nEdit {number}.\n"
    (folder / "templates/sections/rt.qmd.j2").write_text(edited, encoding="utf-8")
