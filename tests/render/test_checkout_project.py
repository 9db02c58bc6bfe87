"""`quarto render` at the top of a checkout."""

import os
import shutil
import subprocess
from importlib.metadata import distribution
from pathlib import Path

import pytest

from epibulletin.render import glyphs
from epibulletin.store.atomic import write_files
from tests.render.reading import needs_quarto, read_issue
from tests.render.sample import make_document, make_files, render

TOP = Path(__file__).resolve().parents[2]
ISSUE = {
    "_quarto.yml": b"project: {}",
    "bulletin.qmd": b"text",
    "theme/fonts/own.otf": b"font",
    "bulletin.pdf": b"as mailed",
}
STAND_IN = """#!/bin/sh
grep -q broken bulletin.qmd && exit 1
cat bulletin.qmd theme/fonts/own.otf > bulletin.pdf
"""
needs_shell = pytest.mark.skipif(os.name == "nt", reason="the stand-in is a shell script")


@pytest.fixture
def checkout(tmp_path):
    names = ("_quarto.yml", "_quarto.lua", ".gitignore")
    files = {name: (TOP / name).read_bytes() for name in names}
    write_files(tmp_path / "a checkout", files | {"reports/tokyo.toml": b"", "README.md": b"Hi"})
    return tmp_path / "a checkout"


def read_files(folder):
    files = (file for file in folder.rglob("*") if file.is_file())
    return {file.relative_to(folder).as_posix(): file.read_bytes() for file in files}


def run_script(checkout):
    """As Quarto runs it, but with a stand-in for the Quarto that it calls in turn."""
    write_files(checkout / "bin", {"quarto": STAND_IN.encode()})
    (checkout / "bin/quarto").chmod(0o755)
    pandoc = distribution("pypandoc-binary").locate_file("pypandoc/files/pandoc")
    return subprocess.run(
        [pandoc, "--from=markdown", "--to=plain", "--lua-filter=_quarto.lua"],
        cwd=checkout,
        env=os.environ | {"QUARTO_BIN_PATH": str(checkout / "bin")},
        input="",
        capture_output=True,
        text=True,
    )


@needs_shell
def test_with_no_issue_it_says_how_to_build_one(checkout):
    write_files(checkout / "reports/tokyo/.2021-01-18.partial", ISSUE)
    done = run_script(checkout)
    assert done.returncode == 1
    assert "no built issue" in done.stderr
    assert "make bulletin" in done.stderr


@needs_shell
def test_every_issue_is_rendered_and_none_is_changed(checkout):
    issues = ["tokyo/2021-01-18", "tokyo/2021-01-25", "東京 西/2021-01-18"]
    for issue in issues:
        write_files(checkout / "reports" / issue, ISSUE | {"bulletin.qmd": issue.encode()})
    before = read_files(checkout / "reports")
    assert run_script(checkout).returncode == 0
    assert read_files(checkout / "reports") == before
    for issue in issues:
        assert (checkout / "_rendered" / issue / "bulletin.pdf").read_text() == f"{issue}font"


@needs_shell
def test_a_failure_is_named_leaves_no_old_document_and_stops_no_other_issue(checkout):
    write_files(checkout / "reports/a/2021-01-18", ISSUE | {"bulletin.qmd": b"broken"})
    write_files(checkout / "reports/b/2021-01-18", {"bulletin.qmd": b"with no project"})
    write_files(checkout / "reports/c/2021-01-18", ISSUE)
    write_files(checkout / "_rendered/a/2021-01-18", {"bulletin.pdf": b"old"})
    done = run_script(checkout)
    assert done.returncode == 1
    assert "Not rendered: reports/a/2021-01-18, reports/b/2021-01-18\n" in done.stderr
    assert [file.parts[-3] for file in checkout.glob("_rendered/*/*/bulletin.pdf")] == ["c"]


@needs_quarto
def test_quarto_renders_the_same_pages_with_the_fonts_of_the_checkout(checkout, tmp_path):
    issue = checkout / "reports/sample/2021-01-18"
    files = render(make_document(tmp_path, language="ja"), tmp_path / "store")
    write_files(issue, files | make_files())
    before = read_files(checkout)
    fonts = {font.name: font.read_bytes() for font in glyphs.bundled_fonts()}
    write_files(checkout / ".venv/lib/fonts", fonts)
    subprocess.run([shutil.which("quarto"), "render"], cwd=checkout, check=True)
    assert read_issue(checkout / "_rendered/sample/2021-01-18") == read_issue(issue)
    assert read_files(issue).items() == (files | make_files()).items()
    assert before.items() <= read_files(checkout).items()
