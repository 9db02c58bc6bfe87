"""What is unusual this week, in sentences."""

from epibulletin.render.content import Fact, Importance, Message
from epibulletin.sections.excess.view import CHECKED, View

MOST_NAMED = 4


def write_message(view: View) -> Message:
    finding = _describe_diseases(view) if view.has_diseases else _describe_disease(view)
    finding = view.words("sentences", sentences=[finding, *_recall_levels(view)])
    importance: int = Importance.CONTEXT if view.above.empty else Importance.ATTENTION
    if view.has_diseases:
        # Nothing else on page one speaks of the other diseases.
        importance = Importance.HEADLINE - 5
    # A long season above the threshold alerts once, in its first week.
    is_new = bool((view.above["weeks_above"] == 1).any())
    return Message(finding, importance, is_new)


def _recall_levels(view: View) -> list[str]:
    """Said wherever "not unusual" could be taken for "low"."""
    usual = view.latest.loc[view.latest["status"] == "within", "disease"]
    raised = [
        {"name": view.name_disease(disease) or view.words("all_cases"), "level": level}
        for disease in usual
        if (level := view.raised.get(disease))
    ]
    return [view.say("not_low", raised=raised)] if raised else []


def list_facts(view: View) -> list[Fact]:
    names = view.words.listing(view.label(disease) for disease in view.above["disease"])
    value = " ".join(sorted(view.above["disease"]))
    return [Fact("unusual", value, view.say("fact.label"), names or view.words("fact.none"))]


def _describe_disease(view: View) -> str:
    row = view.latest.iloc[0]
    status = row["status"].replace(" ", "_")
    return view.say(
        f"one.{status}_{row['method']}" if status in ("above", "within") else f"one.{status}",
        disease=view.name_disease(row["disease"]),
        cases=row["cases"],
        expected=view.format_expected(row["expected"]),
        threshold=row["threshold"] // 1,
    )


def _describe_diseases(view: View) -> str:
    checked = int(view.latest["status"].isin(CHECKED).sum())
    if view.above.empty:
        return view.say("several.none" if checked else "several.unchecked", checked=checked)
    names = [view.name_disease(disease) for disease in view.above["disease"]]
    key = "several.some" if len(names) <= MOST_NAMED else "several.many"
    return view.say(key, names=names[:MOST_NAMED], count=len(names), checked=checked)


def describe_areas(view: View) -> str:
    checks = int(view.latest["areas_checked"].sum())
    if not (view.has_areas and checks):
        return ""
    scope = "diseases" if view.has_diseases else "disease"
    count = len(view.areas_above)
    return view.say(f"areas.{scope}_{'some' if count else 'none'}", checks=checks, count=count)


def write_notes(view: View) -> list[str]:
    words, latest, settings = view.words, view.latest, view.settings
    notes = [words("note.threshold")]
    earlier = latest[latest["date"] < latest["date"].max()]
    for end, rows in earlier.groupby("date"):
        names = [view.name_disease(disease) for disease in rows["disease"]]
        notes.append(words("note.earlier_week", names=names, end=end))
    if latest["sites"].notna().any():
        notes.append(words("note.sites"))
    if (latest["method"] == "farrington").any() and settings.leave_out:
        periods = [words.period(period.since, period.until) for period in settings.leave_out]
        notes.append(words("note.left_out", periods=periods))
    if (latest["status"] == "few cases").any():
        notes.append(words("note.few_cases", cases=settings.min_cases))
    if (latest["reported_share"] < 1).any():
        notes.append(words("note.partial"))
    return notes
