"""The look that all figures share. The colours stay apart in colour blindness and in grey."""

from functools import cache

from cycler import cycler
from matplotlib import font_manager

from epibulletin.drawing.fonts import FAMILY, font_files

INK = "#1d2329"
MUTED = "#59636e"
GRID = "#e1e5e9"
BLANK = "#f1f2f4"
NAVY = "#12436d"
BLUE = "#3d85c0"
PALE_BLUE = "#b9d3e8"
RUST = "#b3401a"
ORANGE = "#e8913a"
PALE_ORANGE = "#f8dab5"
TEAL = "#1b8a7d"
PURPLE = "#7a4a94"
GREY = "#9aa3ac"

SERIES = (NAVY, ORANGE, TEAL, RUST, PURPLE, GREY)
BLUES = ("#e6eff7", PALE_BLUE, "#7fb0d6", BLUE, NAVY)
DIVERGING = (NAVY, "#7fb0d6", "#e9e9e6", "#f0b26b", RUST)

TEXT_POINTS = 8.5
SMALL_POINTS = 7.5

STYLE: dict[str, object] = {
    "font.family": [FAMILY, "DejaVu Sans", "sans-serif"],
    # What follows those in a browser. Matplotlib's own list leads to Verdana, which is too wide.
    "font.sans-serif": ["DejaVu Sans", "Arial"],
    "font.size": TEXT_POINTS,
    # A "$" in an area's name is a dollar sign.
    "text.parse_math": False,
    "text.color": INK,
    "svg.fonttype": "none",
    "axes.prop_cycle": cycler(color=SERIES),
    "axes.edgecolor": GREY,
    "axes.labelcolor": MUTED,
    "axes.linewidth": 0.6,
    "axes.titlesize": 9,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    # Left to find its own height, a title has every tick measured three more times.
    "axes.titley": 1.0,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.spines.left": False,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": GRID,
    "grid.linewidth": 0.6,
    "lines.linewidth": 1.5,
    "xtick.color": GREY,
    "xtick.labelcolor": MUTED,
    "xtick.labelsize": 8,
    "ytick.color": GREY,
    "ytick.labelcolor": MUTED,
    "ytick.labelsize": 8,
    "ytick.major.size": 0,
    "ytick.minor.size": 0,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "legend.title_fontsize": 8,
    "legend.handlelength": 1.4,
    "legend.handletextpad": 0.5,
    "legend.columnspacing": 1.2,
    "hatch.linewidth": 0.5,
}


@cache
def register_fonts() -> None:
    manager = font_manager.fontManager
    # A system copy of the family may differ in its metrics, and so in the figure's bytes.
    manager.ttflist = [font for font in manager.ttflist if font.name != FAMILY]
    for file in font_files():
        manager.addfont(file)
