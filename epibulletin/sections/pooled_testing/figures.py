"""The pooled-testing section's figure."""

from typing import TYPE_CHECKING

from epibulletin.pipeline.deferred import defer
from epibulletin.render.content import Figure, drawn_by
from epibulletin.sections.pooled_testing.view import View

if TYPE_CHECKING:
    from epibulletin.sections.pooled_testing import drawing
else:
    drawing = defer("epibulletin.sections.pooled_testing.drawing")


def draw_options(view: View, alt: str) -> Figure:
    names = ("savings", "roc", "positivity", "false_positive", "single", "one_round", "two_stage")
    drawn = drawn_by(
        drawing.draw_options,
        savings=view.result.savings,
        options=view.result.advice.options,
        curve=view.result.advice.curve,
        planned=view.result.planned,
        labels=view.labels("figure", *names, "planned"),
    )
    caption = view.say(
        "figure.caption_with_roc" if "one-round" in view.options else "figure.caption"
    )
    return Figure("pooled-testing-savings", *drawn, caption, alt, "pooled-testing-savings")
