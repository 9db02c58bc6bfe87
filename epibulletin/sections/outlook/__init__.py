"""The next one to four weeks, how such forecasts have fared, and the risk of importation."""

from epibulletin.render.content import Content
from epibulletin.sections.outlook import figures, tables, text
from epibulletin.sections.outlook.compute import Result, analyse
from epibulletin.sections.outlook.settings import TABLES, OutlookSettings
from epibulletin.sections.outlook.view import View
from epibulletin.sections.section import Context, Section
from epibulletin.wording.words import Words


def present(context: Context[OutlookSettings], result: Result, words: Words) -> Content:
    view = View(context, result, words)
    opening = text.write_finding(view)
    return Content(
        values={
            "opening": opening,
            "record": text.write_record(view),
            "risk": text.write_risk(view),
            "has_chances": not view.risk.empty,
            "notes": text.write_notes(view),
        },
        figures=[figures.draw_outlook(view, opening)],
        tables=[tables.tabulate_areas(view)],
        data=tables.gather_data(view),
        messages=[text.write_message(view)],
        facts=text.list_facts(view),
        method=text.write_method(view),
    )


SECTION = Section("outlook", analyse, present, OutlookSettings, TABLES)
