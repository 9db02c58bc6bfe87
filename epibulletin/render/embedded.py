"""The embedded engine: Pandoc and Typst from their wheels, given what _quarto.yml gives Quarto."""

import os
from importlib.metadata import distribution
from pathlib import Path
from typing import cast

from epibulletin.errors import OperationError
from epibulletin.render import long_tables
from epibulletin.render.engines import FONT_FOLDER, SOURCE, run_program
from epibulletin.render.heights import Heights
from epibulletin.store.atomic import write_files

READER = "markdown-smart+east_asian_line_breaks"
# html.lua leaves the placeholder in the page, and ends each exhibit in this file with it.
SET_ASIDE, PLACEHOLDER = "exhibits.html", b"<!--exhibit-->"


def write_html(project: Path) -> bytes:
    """Pandoc's writer would spend a second measuring megabytes of SVG, so they go round it."""
    # An operator's own html.lua may be older than the attribute.
    if long_tables.ATTRIBUTE.encode() in (project / "theme/html.lua").read_bytes():
        source, rows = long_tables.set_rows_aside((project / SOURCE).read_bytes().decode())
        write_files(project, rows | {SOURCE: source.encode()})
    page = run_pandoc(project, "html", "theme/page.html", f"--metadata=set-aside:{SET_ASIDE}")
    file = project / SET_ASIDE
    exhibits = file.read_bytes().split(PLACEHOLDER) if file.exists() else [b""]
    pairs = zip(page.split(PLACEHOLDER), exhibits, strict=True)
    return b"".join(piece for pair in pairs for piece in pair)


def write_pdf(project: Path, timestamp: int, heights: Heights | None = None) -> bytes:
    import typst

    source, known = project / "bulletin.typ", heights.recall() if heights else None
    source.write_bytes(run_pandoc(project, "typst", "theme/page.typ"))
    try:
        compiler = typst.Compiler(
            str(source),
            root=str(project),
            font_paths=[str(project / FONT_FOLDER)],
            ignore_system_fonts=True,
            sys_inputs={"heights": known or "[]"},
        )
        pdf = compiler.compile(pdf_standards=["a-2a", "ua-1"], timestamp=timestamp)
        if heights and known is None:
            heights.keep(compiler.query("<heights>", field="value"))
        return cast(bytes, pdf)
    except typst.TypstError as error:
        raise OperationError(f"Typst failed:\n{error.diagnostic or error}") from error


def run_pandoc(project: Path, writer: str, template: str, *more: str, at: int = 0) -> bytes:
    """`at` is the time that a format with timestamps is given."""
    # Not through pypandoc, which prefers any newer Pandoc that the machine may have.
    name = "pandoc.exe" if os.name == "nt" else "pandoc"
    pandoc = str(distribution("pypandoc-binary").locate_file(f"pypandoc/files/{name}"))
    options = ["--wrap=none", "--eol=lf", "--mathml", "--lua-filter=theme/filter.lua"]
    formats = [f"--from={READER}", f"--to={writer}", f"--template={template}"]
    command = [pandoc, SOURCE, "--data-dir=.", *formats, *options, *more]
    return run_program(command, project, os.environ | {"SOURCE_DATE_EPOCH": str(at)})
