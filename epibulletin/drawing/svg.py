"""Runs a drawing function and saves SVG that can be placed inline beside other figures."""

import re
import warnings
from collections.abc import Iterator, Mapping
from html import escape, unescape

import matplotlib as mpl
import numpy as np

from epibulletin.drawing.backend import write_svg
from epibulletin.drawing.canvas import Bands, Canvas
from epibulletin.drawing.labels import measure_width
from epibulletin.drawing.theme import STYLE, register_fonts
from epibulletin.pipeline.tasks import resolve
from epibulletin.wording.formatting import Language

_OPEN_TIP = '<g class="tip" pointer-events="all"'
_OPEN_BAND = f'{_OPEN_TIP} fill="none"'
_SPARE_DIGITS = re.compile(r"(?<=\.\d\d)\d+")
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def draw_figure(
    name: str, draw: str, arguments: Mapping[str, object], language: Language
) -> dict[str, bytes]:
    """The figure's files, by their path in the issue folder."""
    register_fonts()
    files = {}
    for narrow, path in ((False, f"figures/{name}.svg"), (True, f"figures/{name}.narrow.svg")):
        with mpl.rc_context(), warnings.catch_warnings():
            # The text stays live, so the reader's or the PDF's fonts may yet have the glyph.
            warnings.filterwarnings("ignore", "Glyph .* missing")
            mpl.rcdefaults()
            mpl.rcParams.update(STYLE | {"svg.hashsalt": path})  # type: ignore[arg-type]
            canvas = Canvas(language, narrow)
            resolve(draw)(canvas, **arguments)
            body, end, _ = write_svg(canvas.figure).rpartition("</svg>")
            bands = "".join(line for each in canvas.bands for line in _write_bands(each))
            files[path] = _tidy(f"{body}{bands}{end}\n", canvas.tips).encode()
    return files


def _write_bands(bands: Bands) -> Iterator[str]:
    """They show nothing, so Matplotlib need not draw them."""
    box, page = bands.axes.bbox, bands.axes.figure.bbox
    edges = (bands.days[:, None] + bands.width * np.array([-0.5, 0.5])).ravel()
    across = bands.axes.get_xaxis_transform().transform(np.column_stack([edges, 0 * edges]))
    sides = np.sort(across[:, 0].clip(box.x0, box.x1).reshape(-1, 2))
    for (left, right), text in zip(sides.tolist(), bands.texts, strict=True):
        if right > left:
            outline = f"M{left:.2f} {page.y1 - box.y1:.2f}H{right:.2f}v{box.height:.2f}H{left:.2f}z"
            yield f'{_OPEN_BAND}><title>{escape(text)}</title><path d="{outline}"/></g>\n'


def _tidy(svg: str, tips: list[str]) -> str:
    def open_tip(match: re.Match[str]) -> str:
        title = escape(tips[int(match[1])])
        return f"{_OPEN_TIP}{match[2]}><title>{title}</title>"

    svg = svg[svg.index("<svg") :]
    # Inline, a style sheet would apply to the whole page, and matplotlib's ids would repeat.
    svg = re.sub(r"<defs>\s*<style.*?</defs>", "", svg, count=1, flags=re.DOTALL)
    svg = svg.replace("<svg ", '<svg stroke-linejoin="round" ', 1)
    svg = re.sub(r'<g id="tip-(\d+)"([^>/]*)>', open_tip, svg)
    svg = re.sub(r'<g id="[^"]*"', "<g", svg)
    svg = re.sub(r'(<path (?:id="[^"]*" )?d=")([^"]*)', _shorten_path, svg)
    svg = re.sub(r"(<text [^>]*font-size: ([\d.]+)px[^>]*)>([^<]{4,})", _fix_width, svg)
    return _NOT_XML.sub("", re.sub(r">\s*\n\s*<", ">\n<", svg))


def _fix_width(match: re.Match[str]) -> str:
    """A browser that lacks our font must keep each label within the room laid out for it."""
    tag, points, text = match.groups()
    width = measure_width(" ".join(unescape(text).split()), float(points), "font-weight" in tag)
    return f'{tag} textLength="{width:.1f}" lengthAdjust="spacingAndGlyphs">{text}'


def _shorten_path(match: re.Match[str]) -> str:
    """A hundredth of a point cannot be seen, and the digits beyond it are half of a map's size."""
    return match[1] + " ".join(_SPARE_DIGITS.sub("", match[2]).split())
