"""What the indicators say, in sentences and as rows of the table on page one."""

import math

from epibulletin.render.content import Fact, Importance, Indicator, Message, trace
from epibulletin.sections.indicators.view import Row, View
from epibulletin.sections.measures import capitalise

HEADLINE = Importance.HEADLINE + 5
MOST_NAMED = 5
# Of a bulletin without cases, this many series each get a sentence on page one.
MOST_OPENING = 2


def describe(view: View, row: Row) -> str:
    measure, end = row.measure, row.series.end
    if not row.series.is_fresh:
        return view.say("latest.stale" if end else "latest.none", name=measure.name, end=end)
    values = {"span": row.trend.span, "before": measure.number(row.before["value"])}
    is_alone = math.isnan(row.before["value"])
    key = "alone" if is_alone else "longer" if row.trend.span > 2 else row.course
    sentences = [
        view.say(
            "latest.value", name=measure.name, amount=measure.amount(row.now["value"]), end=end
        ),
        view.say(f"change.{key}", course=row.course, **values),
    ]
    return view.words("sentences", sentences=[x for x in sentences if x])


def write_finding(view: View) -> str:
    return _compare(view, view.leading) or describe(view, view.leading[0])


def _compare(view: View, rows: list[Row]) -> str | None:
    """Which of them rose and which fell. A share that rises is no more illness, and is left out."""
    judged = [x for x in rows if x.direction != "unknown" and x.series.kind != "shares"]
    if len(judged) < 2:
        return None
    sentences: list[str] = []
    for direction in ("up", "down", "steady"):
        if names := [row.measure.name for row in judged if row.direction == direction]:
            values = {"count": len(names), "total": len(judged), "is_first": not sentences}
            sentences.append(view.say(f"together.{direction}", names=names[:MOST_NAMED], **values))
    return view.words("sentences", sentences=sentences)


def write_messages(view: View) -> list[Message]:
    rows = view.front or view.leading
    has_cases = view.context.tables.has("cases")
    opening = [] if has_cases else rows[:MOST_OPENING]
    messages = [Message(describe(view, row), HEADLINE - at) for at, row in enumerate(opening)]
    if rest := rows[len(opening) :]:
        rises = any(row.direction == "up" and row.series.kind != "shares" for row in rest)
        importance = Importance.ATTENTION + 5 if rises else Importance.NOTABLE + 10
        messages.append(Message(_compare(view, rows) or describe(view, rest[0]), importance))
    if not has_cases and view.context.cases_are_stale:
        stale = view.say("out_of_date", end=view.context.last_report)
        messages.append(Message(stale, Importance.WARNING))
    return messages


def list_indicators(view: View) -> list[Indicator]:
    return [
        Indicator(
            row.measure.label,
            row.measure.number(row.now["value"]),
            row.measure.number(row.before["value"]),
            row.direction,
            view.name_course(row),
            unit=row.measure.unit,
            level=row.level,
            week_end=row.series.end,
            history=trace(row.series.weeks["value"]),
            key=row.series.key,
            importance=Importance.NOTABLE + 10 if row.series.is_fresh else Importance.CONTEXT,
        )
        for row in view.front
    ]


def list_facts(view: View) -> list[Fact]:
    facts = []
    for row in view.front:
        key, measure, value = row.series.key, row.measure, float(row.now["value"])
        known = None if math.isnan(value) else value
        label = capitalise(view.say("fact.direction", name=measure.name))
        facts += [
            Fact(key, known, measure.label, measure.amount(value), 10**-measure.digits),
            Fact(f"{key}.direction", row.direction, label, view.name_course(row)),
        ]
    return facts


def write_notes(view: View) -> list[str]:
    notes = []
    for row in (rows[0] for rows in view.by_name.values()):
        keys, name = row.keys, view.words.text(row.keys.label)
        if row.series.kind == "fatality":
            values = {"weeks": row.series.pooled_weeks, "lag": keys.lag_weeks}
            notes.append(view.say("note.fatality", name=name, **values))
        elif row.series.pooled_weeks > 1:
            notes.append(view.say("note.pooled", name=name, weeks=row.series.pooled_weeks))
        if keys.incomplete_weeks:
            notes.append(view.say("note.incomplete", name=name, weeks=keys.incomplete_weeks))
        if row.now.get("reported_share", 1) < 1:
            notes.append(view.say("note.partial", name=name))
    courses = {row.course for row in view.listed}
    notes += [view.say(f"note.{course}") for course in ("unclear", "holiday") if course in courses]
    sources = [
        view.say("note.source", name=view.words.text(rows[0].keys.label), source=source)
        for rows in view.by_name.values()
        if (source := view.name_source(rows[0]))
    ]
    return [*notes, view.say("note.sources", sources=sources) if sources else ""]
