"""Measures besides the cases: each with its unit, source, latest week, direction and level."""

from __future__ import annotations

from epibulletin.render.content import Content
from epibulletin.sections.indicators import compute, figures, tables, text
from epibulletin.sections.indicators.settings import IndicatorsSettings, list_tables
from epibulletin.sections.indicators.view import View
from epibulletin.sections.section import Context, Section
from epibulletin.wording.words import Words


def present(
    context: Context[IndicatorsSettings], result: list[compute.Judged], words: Words
) -> Content:
    view = View(context, result, words)
    finding = text.write_finding(view)
    front = figures.draw_front(view, finding)
    is_repeated = front and figures.fits_front(view)
    charts = [] if is_repeated else [figures.draw_weeks(view, finding)]
    return Content(
        values={
            "headline": finding,
            "charts": [figure.name for figure in charts],
            "notes": text.write_notes(view),
            "caveats": [words(f"caveat.{key}") for key in ("all", *view.kinds)],
        },
        figures=charts,
        tables=[tables.tabulate(view)],
        data={"indicators": tables.list_latest(view), tables.WEEKS: tables.list_weeks(view)},
        messages=text.write_messages(view),
        indicators=text.list_indicators(view),
        facts=text.list_facts(view),
        front_figure=front,
        method=[words("method.all"), *dict.fromkeys(words(f"method.{x}") for x in view.kinds)],
    )


SECTION = Section(
    "indicators", compute.analyse, present, IndicatorsSettings, named_tables=list_tables
)
