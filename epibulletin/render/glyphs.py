"""Finds the characters that no font of the PDF can draw, and spells them out by number."""

import re
import unicodedata
from collections.abc import Iterable
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from epibulletin.drawing.fonts import font_files

FONT_SUFFIXES = {".otf", ".ttf"}
# Known to be in the main font, so that most bulletins never read a character map.
_COMMON = re.compile(
    r"[\x00-\xff–—‘’“”…−≤≥▲▼●†\u3000-\u3029\u3041-\u3096\u30a0-\u30ff\u4e00-\u9fa5\uff01-\uff5e]+"
)


def bundled_fonts() -> list[Path]:
    """Noto Sans CJK, then Matplotlib's DejaVu Sans for the alphabets and accents that it lacks."""
    spec = find_spec("matplotlib")
    folder = Path(spec.origin if spec and spec.origin else "").parent / "mpl-data/fonts/ttf"
    return [*font_files(), folder / "DejaVuSans.ttf", folder / "DejaVuSans-Bold.ttf"]


def find_missing(text: str, fonts: Iterable[Path]) -> str:
    letters = rare = set(_COMMON.sub("", text))
    for font in fonts:
        if letters:
            letters = {letter for letter in letters if ord(letter) not in _coverage(font)}
    # PDF/A admits no private-use character, whatever a font makes of it.
    private = {letter for letter in rare if unicodedata.category(letter) == "Co"}
    return "".join(sorted(letters | private))


def spell_out(text: str, missing: str) -> str:
    """Joiners and variation selectors only shade their neighbour, and are dropped."""
    return text.translate({ord(x): "" if is_invisible(x) else f"‹U+{ord(x):04X}›" for x in missing})


def is_invisible(letter: str) -> bool:
    return unicodedata.category(letter) == "Cf" or "VARIATION SELECTOR" in unicodedata.name(
        letter, ""
    )


@cache
def _coverage(font: Path) -> frozenset[int]:
    from fontTools.ttLib import TTFont

    with TTFont(font, lazy=True) as reader:
        # Stand-in names spare us the parsing of 65,000 real ones.
        reader.setGlyphOrder([""] * reader["maxp"].numGlyphs)
        return frozenset(reader.getBestCmap() or ())
