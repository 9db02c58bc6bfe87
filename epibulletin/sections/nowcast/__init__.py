"""How many cases are still to be reported. Other sections get the result as `context.nowcast`."""

from epibulletin.render.content import Content
from epibulletin.sections.nowcast import figures, tables, text
from epibulletin.sections.nowcast.compute import Result, analyse
from epibulletin.sections.nowcast.settings import NowcastSettings
from epibulletin.sections.nowcast.view import View
from epibulletin.sections.section import Context, Section
from epibulletin.wording.words import Words


def present(context: Context[NowcastSettings], result: Result, words: Words) -> Content:
    """It has no key message, since the summary's first one gives the estimate."""
    view = View(context, result, words)
    headline = text.write_headline(view)
    return Content(
        values={
            "headline": headline,
            "explanation": text.write_explanation(view),
            "caveats": text.write_caveats(view),
        },
        figures=[figures.draw_periods(view, headline)],
        tables=[tables.tabulate_weeks(view)],
        data=tables.gather_data(view),
        method=[view.say("method")],
        memory=view.printed,
    )


SECTION = Section("nowcast", analyse, present, NowcastSettings)
