"""The last weeks as reported and as estimated, and the same by period and by area as CSV."""

import pandas as pd

from epibulletin.render.content import Table
from epibulletin.sections.nowcast.view import NUMBERS, View

PRINTED_WEEKS = 4


def tabulate_weeks(view: View) -> Table:
    words = view.words
    rows = [
        [
            words.date(week["date"]),
            words.number(week["reported"]),
            view.format_estimate(week),
            words.percent(week["reported"] / week["estimate"] if week["estimate"] else None),
        ]
        for _, week in view.weeks.tail(PRINTED_WEEKS).iloc[::-1].iterrows()
    ]
    header = view.header("table", "end", "reported", "estimate", "share")
    caption = view.say("table.caption")
    return Table("nowcast-weeks", caption, header, rows, "lrrr", data="nowcast-weeks")


def gather_data(view: View) -> dict[str, pd.DataFrame]:
    areas = view.result.completion.areas[["area", *NUMBERS]]
    tables = {"nowcast": view.periods, "nowcast-weeks": view.weeks, "nowcast-areas": areas}
    return {name: table.round(dict.fromkeys(NUMBERS, 1)) for name, table in tables.items()}
