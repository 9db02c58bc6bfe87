"""Rates by age or any other grouping, over time, with the highest named."""

from __future__ import annotations

from epibulletin.render.content import Content
from epibulletin.sections.section import Context, Section
from epibulletin.sections.strata import compute, figures, tables, text
from epibulletin.sections.strata.settings import StrataSettings, list_tables
from epibulletin.sections.strata.view import View
from epibulletin.wording.words import Words


def present(context: Context[StrataSettings], result: list[compute.Split], words: Words) -> Content:
    view = View(context, result, words)
    findings = [text.describe(view, part) for part in view.parts]
    printed = tables.tabulate(view)
    return Content(
        values={
            "headline": findings[0],
            "findings": findings[1:],
            "table_names": [table.name for table in printed],
            "notes": text.write_notes(view),
            "caveats": text.write_caveats(view),
        },
        figures=[figures.draw_groups(view, findings[0])],
        tables=printed,
        data=tables.gather_data(view),
        messages=text.write_messages(view),
        facts=text.list_facts(view),
        method=[words("method")],
    )


SECTION = Section("strata", compute.analyse, present, StrataSettings, named_tables=list_tables)
