"""One statement on direction, from R, the growth check and the outlook, and the weekly change."""

from collections.abc import Iterator

from analyses.trends import Direction
from epibulletin.render.content import Content, Importance, Message
from epibulletin.sections import growth
from epibulletin.sections.growth.settings import GROWTH_CASES
from epibulletin.sections.key_messages import LEAST_FILLER
from epibulletin.sections.summary.view import View

# The growth check's surprises, and the weekly change that each goes with.
PACES = {
    "above_rising": "up",
    "below_rising": "up",
    "above_falling": "down",
    "below_falling": "down",
}


def write_statement(view: View) -> Message | None:
    rt, way = _find_trend(view), view.result.direction
    sentences: list[str] = []
    taken: dict[str, Message] = {}
    if rt:
        trend = rt.indicators[0].direction
        sentences += [rt.values["headline"], *_explain_trend(view, trend)]
        taken["rt"], way = rt.messages[0], trend
    # A check on a series of its own is not about this region's cases.
    is_ours = not view.context.tables.has(GROWTH_CASES.name)
    if is_ours and (check := view.find_content("growth")) and check.messages:
        pace = check.messages[0]
        if rt or pace.importance >= LEAST_FILLER:
            sentences += _describe_pace(view, pace) if rt else [pace.text]
            taken["growth"] = pace
    if (outlook := view.find_content("outlook")) and (ahead := _look_ahead(view, outlook, way)):
        sentences += ahead
        taken["outlook"] = outlook.messages[0]
    if not taken:
        return None
    return Message(
        view.words("paragraph", sentences=sentences),
        max(message.importance for message in taken.values()),
        alert=any(message.alert for message in taken.values()),
        covers=list(taken),
    )


def _find_trend(view: View) -> Content | None:
    rt = view.find_content("rt")
    return rt if rt and rt.messages[0].importance >= Importance.HEADLINE else None


def _explain_trend(view: View, trend: Direction) -> Iterator[str]:
    week, is_daily = view.result.direction, view.context.step_days == 1
    if trend == "unknown":
        return
    if view.result.doubt:
        yield view.say("differs.doubted")
    elif week not in (trend, "unknown"):
        yield view.say(f"differs.{week}", is_daily=is_daily)


def _describe_pace(view: View, message: Message) -> Iterator[str]:
    check = view.context.result(growth.SECTION)
    if check and PACES.get(check.course) == view.result.direction:
        yield view.say(f"pace.{check.course}")
    elif message.alert:
        yield message.text


def _look_ahead(view: View, outlook: Content, way: Direction) -> list[str]:
    """The forecast, unless its own section thinks it too poor for page one."""
    if not outlook.messages or outlook.messages[0].importance < LEAST_FILLER:
        return []
    ahead = next((fact.value for fact in outlook.facts if fact.key == "direction"), None)
    differs = ahead in ("up", "down") and way not in (ahead, "unknown")
    return [outlook.messages[0].text, *([view.say("differs.outlook")] if differs else [])]
