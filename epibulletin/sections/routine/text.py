"""How complete the week's reports are, and what a reader of the table must know."""

import pandas as pd

from epibulletin.sections.routine.compute import PERIODS
from epibulletin.sections.routine.view import View

# A network that has changed by more than this share makes two years' counts unlike.
NETWORK_CHANGE = 0.1


def describe_reporting(view: View) -> str:
    rows, lead = view.rows, view.rows.iloc[0]
    name, sentences = view.name(lead["disease"]), []
    if view.has_areas:
        lacking = view.list_diseases(rows["areas"] < rows["areas_due"])
        values = {"count": lead["areas"], "due": lead["areas_due"], "name": name}
        key = "some" if lead["areas"] < lead["areas_due"] else "others" if lacking else "all"
        sentences.append(view.say(f"areas.{key}", lacking=lacking, **values))
    if lead["sites"] > 0:
        sentences.append(view.say("sites", count=lead["sites"], due=lead["sites_due"], name=name))
    if lead["year_reported"] > 0:
        is_compared = lead["year_before_reported"] > 0 and not _mark_unlike(view).iloc[0]
        before = lead["year_before"] if is_compared else None
        sentences.append(
            view.say("year", before=before, cases=lead["year"], name=view.disease or "")
        )
    return view.words("sentences", sentences=sentences) or view.say("no_total")


def write_notes(view: View) -> list[str]:
    rows, notes = view.rows, [view.say("note.periods")]
    shares = rows[[f"{period}_reported" for period in PERIODS]]
    if ((shares > 0) & (shares < 1)).any(axis=None):
        notes.append(view.say("note.partial"))
    if (shares == 0).any(axis=None):
        notes.append(view.say("note.missing"))
    if published := view.list_diseases(rows["is_published"]):
        notes.append(view.say("note.published", names=published))
    if view.has_sites:
        notes.append(view.say("note.sites"))
    if (is_unlike := _mark_unlike(view)).any():
        first = rows[is_unlike].iloc[0]
        values = {"now": first["sites"], "before": first["sites_year_before"]}
        notes.append(view.say("note.network", names=view.list_diseases(is_unlike), **values))
    return notes


def _mark_unlike(view: View) -> pd.Series:
    return (view.rows["sites"] / view.rows["sites_year_before"] - 1).abs() > NETWORK_CHANGE
