"""Lays a figure out and writes it as SVG, measuring each text once in a process.

`savefig` would draw the whole figure twice, and measure every label again for each figure.
"""

import io
from functools import lru_cache
from typing import Any

from matplotlib.backends.backend_mixed import MixedModeRenderer
from matplotlib.backends.backend_svg import FigureCanvasSVG, RendererSVG
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

POINTS_PER_INCH = 72
# Of the parts that a plug-in has Matplotlib rasterise.
PIXELS_PER_INCH = 100
_NO_METADATA = dict.fromkeys(["Date", "Creator", "Format", "Type"])


@lru_cache(maxsize=20_000)
def measure_text(text: str, font: FontProperties, math: Any = False) -> tuple[float, float, float]:
    """Width, height and descent, in points. The font must not change afterwards."""
    return text_to_path.get_text_width_height_descent(text, font, math)


class _Renderer(RendererSVG):
    def get_text_width_height_descent(
        self, s: str, prop: FontProperties, ismath: Any
    ) -> tuple[float, float, float]:
        return measure_text(s, prop.copy(), ismath)


class _FigureCanvas(FigureCanvasSVG):
    def get_renderer(self) -> RendererSVG:
        return _Renderer(*self.figure.bbox.size, io.StringIO(), metadata=_NO_METADATA)


def open_figure(width: float, height: float) -> Figure:
    figure = Figure(figsize=(width, height), dpi=POINTS_PER_INCH, layout="constrained")
    _FigureCanvas(figure)
    return figure


def settle(figure: Figure) -> None:
    """Give each panel its final place and size."""
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    for axes in figure.axes:
        axes.apply_aspect()


def write_svg(figure: Figure) -> str:
    for axis in (each for axes in figure.axes for each in (axes.xaxis, axes.yaxis)):
        if not axis.get_label_text():
            # Or every tick would be measured again and again, to place a label with no text.
            axis.set_label_coords(0.5, 0.5)
    text, (width, height) = io.StringIO(), figure.get_size_inches()
    vector = _Renderer(*figure.bbox.size, text, image_dpi=PIXELS_PER_INCH, metadata=_NO_METADATA)
    figure.draw(MixedModeRenderer(figure, width, height, PIXELS_PER_INCH, vector))  # type: ignore[arg-type]
    vector.finalize()
    return text.getvalue()
