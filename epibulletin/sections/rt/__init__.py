"""Whether the epidemic is growing: the reproduction number, pooled and by area."""

from epibulletin.render.content import Content
from epibulletin.sections.rt import figures, tables, text
from epibulletin.sections.rt.compute import analyse
from epibulletin.sections.rt.compute.results import Reproduction
from epibulletin.sections.rt.settings import RtSettings
from epibulletin.sections.rt.text import indicators
from epibulletin.sections.rt.view import View
from epibulletin.sections.section import Context, Section
from epibulletin.wording.words import Words


def present(context: Context[RtSettings], result: Reproduction, words: Words) -> Content:
    view = View(context.completed, result, words)
    drawn = [*figures.draw_history(view), *figures.draw_map(view)]
    printed = [*tables.tabulate_groups(view), *tables.tabulate_areas(view)]
    return Content(
        values={
            "headline": text.write_headline(view),
            "explanation": text.write_explanation(view),
            "hotspot": text.describe_hotspot(view) or "",
            "areas": text.describe_areas(view),
            "shown": [each.name for each in drawn] + [each.name for each in printed],
            "caveats": text.write_caveats(view),
        },
        figures=drawn,
        tables=printed,
        data=tables.gather_data(view),
        messages=text.write_messages(view),
        indicators=indicators.list_indicators(view),
        facts=indicators.list_facts(view),
        method=text.write_method(view),
        memory=view.printed,
        title=view.say("title"),
    )


SECTION = Section("rt", analyse, present, RtSettings)
