"""Hundreds of dots as one artist, of which each can still have a tip of its own."""

from collections.abc import Sequence
from typing import NamedTuple

from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.colors import to_rgba
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from epibulletin.drawing import theme


class DotGroup(NamedTuple):
    points: Sequence[tuple[float, float]]
    colour: str
    # From `Canvas.name_tip`.
    tip: str | None = None


class Dots(Artist):
    zorder = 2

    def __init__(self, groups: Sequence[DotGroup], diameter: float, rim: float) -> None:
        super().__init__()
        self._groups, self._diameter, self._rim = groups, diameter, rim
        self.set_in_layout(False)

    def draw(self, renderer: RendererBase) -> None:
        style = renderer.new_gc()
        style.set_foreground(theme.GREY)
        style.set_linewidth(self._rim)
        size = Affine2D().scale(self._diameter / 2)
        to_page = Affine2D(self.get_transform().get_matrix())
        for points, colour, tip in self._groups:
            renderer.open_group("dots", tip)
            renderer.draw_markers(
                style, Path.unit_circle(), size, Path(points), to_page, to_rgba(colour)
            )
            renderer.close_group("dots")
