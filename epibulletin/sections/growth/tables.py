"""The last weeks, against their expected ranges."""

from analyses.trust.verdict import WIDEST_RANGE
from epibulletin.render.content import Table
from epibulletin.sections.growth.compute import choose_ends
from epibulletin.sections.growth.view import View
from epibulletin.wording.words import Words


def tabulate(view: View) -> Table:
    words = view.words
    rows = [
        [
            words.day(week.date),
            words.number(week.week_cases),
            _format_range(words, *choose_ends(week.lower, week.upper, week.alarm)),
            words(f"table.{week.alarm}"),
            _format_ratio(words, week.r_weekly, week.r_weekly_lower, week.r_weekly_upper),
            words.number(week.k_value, 2),
        ]
        for week in view.weeks.itertuples()
    ]
    ratio = "r" if view.result.generation_days else "ratio"
    header = view.header("table", "end", "cases", "range", "result", ratio, "k")
    return Table("growth-weeks", view.say("table.caption"), header, rows, "lrrlrr")


def _format_range(words: Words, lower: float | None, upper: float | None) -> str:
    if lower is None:
        return words.number(None) if upper is None else words("table.at_most", cases=upper)
    return (
        words("table.at_least", cases=lower) if upper is None else words.interval(lower, upper, 0)
    )


def _format_ratio(words: Words, ratio: float, lower: float, upper: float) -> str:
    is_told = upper <= WIDEST_RANGE * lower
    return words.estimate(ratio, lower, upper) if is_told else words.number(ratio, 2)
