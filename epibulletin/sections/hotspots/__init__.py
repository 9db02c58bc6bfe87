"""Where cases are concentrated now, and what is newly emerging: the space-time scan."""

from epibulletin.render.content import Content
from epibulletin.sections.hotspots import figures, tables, text
from epibulletin.sections.hotspots.compute import Hotspots, analyse
from epibulletin.sections.hotspots.settings import (
    CASES_BY_STRATUM,
    MOBILITY,
    POPULATION_BY_STRATUM,
    HotspotSettings,
)
from epibulletin.sections.hotspots.view import View
from epibulletin.sections.section import Context, Section
from epibulletin.wording.words import Words


def present(context: Context[HotspotSettings], result: Hotspots, words: Words) -> Content:
    view = View(context, result, words)
    maps = {each.model: figures.draw_map(view, each) for each in result.outcomes}
    printed = {each.model: tables.tabulate(view, each) for each in result.outcomes}
    history = figures.draw_history(view)
    blocks = {
        each.model: text.write_block(view, each)
        | {"map": maps[each.model], "table": printed[each.model]}
        | {"history": history if each is result.outcomes[0] else None}
        for each in result.outcomes
    }
    story = [each.model for each in result.story]
    # Any wave is a hotspot by past standards, so beside another kind that scan is kept short.
    aside = story.pop() if story[1:] and story[-1] == "population" else None
    return Content(
        values={
            "blocks": list(blocks.values()),
            "story": [blocks[model] for model in story],
            "aside": aside and blocks[aside],
            "history": history and history.name,
            "caveats": text.write_caveats(view),
        },
        figures=[figure for figure in (*maps.values(), history) if figure],
        tables=[table for table in printed.values() if table],
        data=tables.gather_data(view),
        files={"hotspots.geojson": tables.format_geojson(view)},
        messages=text.write_messages(view),
        facts=text.list_facts(view),
        method=text.write_method(view, history is not None),
        memory={each.model: each.memory for each in result.outcomes},
    )


SECTION = Section(
    "hotspots",
    analyse,
    present,
    HotspotSettings,
    tables=(MOBILITY, CASES_BY_STRATUM, POPULATION_BY_STRATUM),
)
