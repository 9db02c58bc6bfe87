"""The embedded engine: Pandoc and Typst from their wheels, given what _quarto.yml gives Quarto."""

import os
from collections.abc import Callable
from functools import partial
from importlib.metadata import distribution
from pathlib import Path
from typing import cast

from epibulletin.errors import OperationError
from epibulletin.render import long_tables, piecewise
from epibulletin.render.engines import FONT_FOLDER, SOURCE, run_program
from epibulletin.render.leftovers import Leftovers
from epibulletin.render.theme import SOURCE_FOLDER
from epibulletin.store import bundled
from epibulletin.store.atomic import write_files

READER = "markdown-smart+east_asian_line_breaks"
# html.lua leaves the placeholder in the page, and ends each exhibit in this file with it.
SET_ASIDE, PLACEHOLDER = "exhibits.html", b"<!--exhibit-->"
# flow.typ takes and gives the heights of its blocks under this name.
HEIGHTS = "heights"


def write_html(project: Path, leftovers: Leftovers | None = None) -> bytes:
    def convert() -> bytes:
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

    return _convert_what_is_new(project, "html", convert, leftovers)


def write_pdf(project: Path, timestamp: int, leftovers: Leftovers | None = None) -> bytes:
    import typst

    source, convert = (
        project / "bulletin.typ",
        partial(run_pandoc, project, "typst", "theme/page.typ"),
    )
    source.write_bytes(_convert_what_is_new(project, "typst", convert, leftovers))
    known = leftovers.recall(HEIGHTS) if leftovers else None
    try:
        compiler = typst.Compiler(
            str(source),
            root=str(project),
            font_paths=[str(project / FONT_FOLDER)],
            ignore_system_fonts=True,
            sys_inputs={HEIGHTS: known[HEIGHTS].decode()} if known else {},
        )
        pdf = compiler.compile(pdf_standards=["a-2a", "ua-1"], timestamp=timestamp)
        if leftovers and not known:
            leftovers.keep(
                HEIGHTS, {HEIGHTS: compiler.query(f"<{HEIGHTS}>", field="value").encode()}
            )
        return cast(bytes, pdf)
    except typst.TypstError as error:
        raise OperationError(f"Typst failed:\n{error.diagnostic or error}") from error


def _convert_what_is_new(
    project: Path, writer: str, convert: Callable[[], bytes], leftovers: Leftovers | None
) -> bytes:
    """An operator's own filter might carry something over from one section to the next."""
    if leftovers is None or any(
        (project / "theme" / name).read_bytes()
        != (bundled.TEMPLATES / SOURCE_FOLDER / name).read_bytes()
        for name in ("filter.lua", f"{writer}.lua")
    ):
        return convert()

    def convert_text(source: str) -> bytes:
        write_files(project, piecewise.BLANK_FIGURE | {SOURCE: source.encode()})
        return convert()

    source = (project / SOURCE).read_bytes().decode()
    return piecewise.convert_in_pieces(source, convert_text, leftovers, writer)


def run_pandoc(project: Path, writer: str, template: str, *more: str, at: int = 0) -> bytes:
    """`at` is the time that a format with timestamps is given."""
    # Not through pypandoc, which prefers any newer Pandoc that the machine may have.
    name = "pandoc.exe" if os.name == "nt" else "pandoc"
    pandoc = str(distribution("pypandoc-binary").locate_file(f"pypandoc/files/{name}"))
    options = ["--wrap=none", "--eol=lf", "--mathml", "--lua-filter=theme/filter.lua"]
    formats = [f"--from={READER}", f"--to={writer}", f"--template={template}"]
    command = [pandoc, SOURCE, "--data-dir=.", *formats, *options, *more]
    return run_program(command, project, os.environ | {"SOURCE_DATE_EPOCH": str(at)})
