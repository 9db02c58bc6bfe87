"""The checks by disease, week and area, and the table for page one."""

import pandas as pd

from epibulletin.render.content import Table
from epibulletin.sections.excess.view import View

NAMED_AREAS = 2
FRONT_ROWS = 5
PRINTED_AREAS = 10
TABLE_WEEKS = 4


def tabulate_region(view: View) -> Table:
    """A row for each disease, or with one disease, for each of the last weeks."""
    words = view.words
    if view.has_diseases:
        rows = [(view.label(row["disease"]), row) for _, row in view.latest.iterrows()]
    else:
        weeks = view.result.region[::-1].head(TABLE_WEEKS)
        rows = [(words.day(row["date"]), row) for _, row in weeks.iterrows()]
    with_areas = view.has_diseases and view.has_areas
    first = "disease" if view.has_diseases else "week"
    keys = [first, "cases", "expected", "threshold", "basis", "result", *["areas"] * with_areas]
    cells = [
        [
            label,
            *_format_counts(view, row),
            _format_basis(view, row),
            _format_status(view, row),
            *([_format_areas(view, row)] if with_areas else []),
        ]
        for label, row in rows
    ]
    caption = view.say(f"table.caption_{first}")
    return Table(
        "excess-region", caption, view.header("table", *keys), cells, "lrrrllr"[: len(keys)]
    )


def tabulate_unusual(view: View) -> list[Table]:
    """For page one."""
    if not view.has_diseases or view.notable.empty:
        return []
    keys = ["disease", "cases", "expected", "threshold", "overall", *["where"] * view.has_areas]
    cells = [
        [
            view.label(row["disease"]),
            *_format_counts(view, row),
            _format_run(view, row),
            *([_name_areas(view, row)] if view.has_areas else []),
        ]
        for _, row in view.notable.iterrows()
    ]
    is_quiet = view.above.empty and view.areas_above.empty
    caption = view.say("table.caption_nearest" if is_quiet else "table.caption_front")
    header, align = view.header("table", *keys), "lrrrll"[: len(keys)]
    return [Table("excess-unusual", caption, header, cells, align, FRONT_ROWS, "excess")]


def tabulate_areas(view: View) -> list[Table]:
    if not view.has_areas or view.areas_above.empty:
        return []
    keys = ["area", *["disease"] * view.has_diseases, "cases", "expected", "threshold", "basis"]
    cells = [
        [
            view.names[row["area"]],
            *[view.label(row["disease"])] * view.has_diseases,
            *_format_counts(view, row),
            _format_basis(view, row),
        ]
        for _, row in view.areas_above.iterrows()
    ]
    name, caption = "excess-areas", view.say("table.caption_areas")
    align = "llrrrl"[-len(keys) :]
    return [Table(name, caption, view.header("table", *keys), cells, align, PRINTED_AREAS, name)]


def _format_counts(view: View, row: pd.Series) -> list[str]:
    # Rounded down, so that a count above the threshold is also above the figure printed.
    threshold = view.words.number(row["threshold"] // 1)
    return [view.words.number(row["cases"]), view.format_expected(row["expected"]), threshold]


def _format_basis(view: View, row: pd.Series) -> str:
    if pd.isna(row["threshold"]):
        return view.words.number(None)
    return view.words(f"basis.{row['method']}", years=row["baseline_years"])


def _format_areas(view: View, row: pd.Series) -> str:
    if not row["areas_checked"]:
        return view.words.number(None)
    return view.words("table.share", above=row["areas_above"], checked=row["areas_checked"])


def _format_status(view: View, row: pd.Series) -> str:
    """With the disease's level beside it, which answers another question."""
    status = view.words(f"status.{row['status']}", method=row["method"])
    level = view.raised.get(row["disease"])
    is_latest = row["date"] == view.latest.set_index("disease").at[row["disease"], "date"]
    if level and is_latest and row["status"] == "within":
        return view.words("table.with_level", status=status, level=level)
    return status


def _format_run(view: View, row: pd.Series) -> str:
    if row["weeks_above"] < 2:
        return _format_status(view, row)
    return view.words("table.run", weeks=row["weeks_above"], most=view.settings.weeks)


def _name_areas(view: View, row: pd.Series) -> str:
    areas = view.areas_above.loc[view.areas_above["disease"] == row["disease"], "area"]
    if areas.empty:
        return view.words("table.no_area") if row["areas_checked"] else view.words.number(None)
    return view.list_areas(areas, NAMED_AREAS)
