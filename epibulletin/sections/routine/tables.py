"""The table of all diseases."""

import pandas as pd

from epibulletin.render.content import Table
from epibulletin.sections.routine.compute import PERIODS
from epibulletin.sections.routine.view import View


def tabulate(view: View) -> Table:
    words, rows = view.words, [row for _, row in view.rows.iterrows()]
    columns = {"disease": view.labels_of_diseases}
    for period in PERIODS:
        columns[period] = [_format_total(view, row, period) for row in rows]
        if period == "week" and view.has_sites:
            columns["per_site"] = [words.number(row["per_site"], 2) for row in rows]
    for key in ["areas"] * view.has_areas + ["sites"] * view.has_sites:
        columns[key] = [_format_share(view, row, key) for row in rows]
    return Table(
        "routine",
        view.say("table.caption"),
        view.header("table", *columns),
        list(zip(*columns.values(), strict=True)),
        "l".ljust(len(columns), "r"),
        data="routine",
    )


def _format_total(view: View, row: pd.Series, period: str) -> str:
    total = view.words.number(row[period])
    return view.say("table.partial", total=total) if 0 < row[f"{period}_reported"] < 1 else total


def _format_share(view: View, row: pd.Series, key: str) -> str:
    if not row[f"{key}_due"] > 0:
        return view.words.number(None)
    return view.say(f"table.{key}_share", count=row[key], due=row[f"{key}_due"])
