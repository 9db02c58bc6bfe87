"""Finds the files that ship with the program, in a checkout or an installed wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
IS_CHECKOUT = not (_PACKAGE / "_bundled").is_dir()
ROOT = _PACKAGE.parent if IS_CHECKOUT else _PACKAGE / "_bundled"

TEMPLATES = ROOT / "templates"
REFERENCE_TABLES = ROOT / "data"
EXAMPLES = ROOT / "reports"
QUARTO_PROJECT = _PACKAGE / "render" / "issue_quarto.yml"
