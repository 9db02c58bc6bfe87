"""The suicide section's table and data."""

import pandas as pd

from epibulletin.render.content import Table
from epibulletin.sections.suicide.view import CLASSES, View


def tabulate(view: View) -> Table:
    words, study = view.words, view.result.study
    rates = {
        (row.sex, row.year): words.number(row.rate, 1) + ("†" if row.status == "unstable" else "")
        for row in study.years.itertuples()
    }
    rows = [
        [
            view.titles[row.sex],
            words.number(row.deaths),
            rates[row.sex, study.year - 1],
            rates[row.sex, study.year],
            words.estimate(row.ratio, row.lower, row.upper),
            *(words.number(getattr(row, name)) for name in CLASSES),
        ]
        for row in study.overall.itertuples()
    ]
    header = view.header("table", "sex", "deaths", "before", "rate", "ratio")
    header += view.header("classes", *CLASSES)
    caption = view.say("table.caption")
    return Table("suicide-overall", caption, header, rows, "lrrrrrrr", data="suicide-overall")


def gather_data(view: View) -> dict[str, pd.DataFrame]:
    study = view.result.study
    data = {
        "suicide": view.places,
        "suicide-overall": study.overall,
        "suicide-years": study.years,
        "suicide-industries": study.industries,
        "suicide-profiles": study.profiles,
        "suicide-focus": view.focus,
    }
    return {name: table for name, table in data.items() if len(table)}
