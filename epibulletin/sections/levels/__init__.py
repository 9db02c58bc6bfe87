"""How high each measure stands, in words, and this season against past ones."""

from __future__ import annotations

from epibulletin.render.content import Content, Level
from epibulletin.sections.levels import compute, figures, tables, text
from epibulletin.sections.levels.settings import LevelsSettings, check_keys
from epibulletin.sections.levels.view import Entry, View
from epibulletin.sections.section import Context, Section
from epibulletin.settings.model import Settings
from epibulletin.wording.words import Words


def present(
    context: Context[LevelsSettings], result: list[compute.Assessment], words: Words
) -> Content:
    view = View(context, result, words)
    charts, printed = figures.draw_seasons(view), tables.tabulate(view)
    maps, areas = figures.draw_areas(view), tables.tabulate_areas(view)
    return Content(
        values={
            "headline": text.write_headline(view),
            "details": text.write_details(view),
            "findings": text.write_findings(view),
            "notes": text.write_notes(view),
            "table_names": [table.name for table in printed],
            "charts": [figure.name for figure in charts],
            "maps": [figure.name for figure in maps],
            "area_tables": [table.name for table in areas],
            "caveats": [words(f"caveat.{key}") for key in text.list_caveats(view)],
        },
        figures=[*charts, *maps],
        tables=[*printed, *areas],
        data=tables.gather_data(view),
        messages=text.write_messages(view),
        indicators=text.list_indicators(view),
        facts=text.list_facts(view),
        levels={x.series.key: x.level for x in view.entries if x.level},
        front_figure=figures.draw_front(view),
        method=[words(f"method.{key}") for key in view.methods],
    )


SECTION = Section("levels", compute.analyse, present, LevelsSettings, named_tables=check_keys)


def list_entries(context: Context[Settings], words: Words) -> list[Entry]:
    """For other sections: each measure that has a level, in words."""
    found = context.result(SECTION) or []
    return [Entry(x, context.definition, words.scoped("levels")) for x in found if x.rank >= 0]


def name_levels(context: Context[Settings], words: Words) -> dict[str, Level]:
    """By the key of the series."""
    return {x.series.key: x.level for x in list_entries(context, words) if x.level}
