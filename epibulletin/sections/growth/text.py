"""The growth check, in sentences."""

import pandas as pd

from epibulletin.render.content import Fact, Importance, Message
from epibulletin.sections.growth.view import NOT_CHECKED, View
from epibulletin.sections.trust import word_doubt
from epibulletin.wording.words import Words

LISTED_ALARMS = 3
# A backlog of this share of the week's cases may be what raised an alarm.
NOTABLE_BACKLOG = 0.05
IMPORTANCE = {
    "above_rising": Importance.ATTENTION,
    "above_falling": Importance.NOTABLE - 10,
    "within_rising": Importance.NOTABLE - 10,
    "below_rising": Importance.CONTEXT + 5,
    "below_falling": Importance.CONTEXT + 5,
}


def write_finding(view: View) -> str:
    result = view.result
    if result.withheld:
        doubt = word_doubt(view.context, view.words, result.withheld, view.settings.region)
        return view.words("sentences", parts=[doubt, view.say("finding.withheld")])
    key = f"finding.{result.course}"
    if result.course != "not_checked" and None in (result.lower, result.upper):
        key = f"open.{result.course.split('_')[0]}"
    return view.say(key, cases=result.cases, lower=result.lower, upper=result.upper)


def write_messages(view: View) -> list[Message]:
    course, warning = view.result.course, _warn_of_backlog(view)
    if course in ("not_checked", "vague"):
        return []
    text = view.words("sentences", parts=[write_finding(view), *warning])
    importance = IMPORTANCE.get(course, Importance.BACKGROUND + 5)
    return [Message(text, importance, alert=course == "above_rising" and not warning)]


def list_facts(view: View) -> list[Fact]:
    """Only an alarm is a finding: a week within its range and one not checked are alike."""
    side = view.result.course.split("_")[0]
    alarm = side if side in ("above", "below") else "none"
    return [Fact("alarm", alarm, view.words("title"), view.words(f"fact.{alarm}"))]


def _warn_of_backlog(view: View) -> list[str]:
    """Only the thesis's band takes no account of one."""
    result = view.result
    distorted = view.settings.method == "paper" and result.backlog > NOTABLE_BACKLOG * result.cases
    return [view.words("backlog", cases=view.result.backlog)] if distorted else []


def describe_checks(view: View) -> str:
    change = view.result.change
    start, alarms = view.say(f"start.{change.start_rule}"), _list_alarms(change.alarms, view.words)
    compared = view.say(f"compared.{view.settings.method}")
    return view.words("sentences", parts=[*_warn_of_backlog(view), start, compared, alarms])


def _list_alarms(alarms: pd.DataFrame, words: Words) -> str:
    if alarms.empty:
        return words("alarms.none")
    runs = [
        words(f"alarms.{direction}", first=first, last=last)
        for first, last, direction in alarms.tail(LISTED_ALARMS).itertuples(index=False)
    ]
    key = "all" if len(alarms) <= LISTED_ALARMS else "latest"
    return words(f"alarms.{key}", runs=runs, count=len(alarms))


def describe_curve(view: View) -> list[str]:
    change, earlier, say = view.result.change, view.result.earlier, view.say
    wave, totals = change.wave, change.days.set_index("date")["week_cases"].dropna()
    highest = [say("curve.highest", day=totals.idxmax(), cases=totals.max())] if len(totals) else []
    # Cases that have just left the curve upwards say that its final size is wrong.
    if wave.peak_date is None or change.days["alarm"].iloc[-1] == "above":
        return [say("curve.open"), *highest]
    assert wave.peak_cases is not None and wave.final_size is not None
    assert wave.peak_cases_interval and wave.final_size_interval
    # Weekly counts are told by the week.
    unit = change.step_days
    peak, size = (
        [float(f"{value:.3g}") for value in values]
        for values in (
            [unit * cases for cases in (wave.peak_cases, *wave.peak_cases_interval)],
            [wave.final_size, *wave.final_size_interval],
        )
    )
    sentences = [say("curve.peaked", day=wave.peak_date, peak=peak, size=size, unit=unit)]
    if earlier and earlier.peak_cases:
        shift = wave.peak_cases / earlier.peak_cases - 1
        key = "curve.higher" if shift > 0 else "curve.lower"
        before = unit * earlier.peak_cases
        sentences.append(say(key, day=earlier.end, peak=before, change=abs(shift), unit=unit))
    return sentences + highest


def write_notes(view: View) -> list[str]:
    days = view.result.generation_days
    notes = [view.words("table.indices", generation=days) if days else view.words("table.ratios")]
    if (view.weeks["alarm"] == NOT_CHECKED).any():
        notes.append(view.words("table.not_compared"))
    if missing := int(view.days["cases"].isna().sum()):
        notes.append(view.words("table.missing", count=missing))
    return notes
