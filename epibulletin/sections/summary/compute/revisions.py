"""The totals that an issue remembers, and those that have since been revised."""

from datetime import date, timedelta
from typing import TypedDict

import pandas as pd

from epibulletin.inputs.specs import UNASSIGNED
from epibulletin.sections.section import Context
from epibulletin.sections.summary.settings import SummarySettings
from epibulletin.sections.withholding import blank_withheld

REMEMBERED_WEEKS = 8
COLUMNS = ["end", "area", "was", "now"]


class Totals(TypedDict):
    """What an issue remembers: by the last day of each week, and by area in the week to `end`."""

    end: str
    weeks: dict[str, float | None]
    areas: dict[str, float | None]
    # Whether `weeks` includes the cases that have no area.
    is_whole: bool


def find_revisions(context: Context[SummarySettings]) -> pd.DataFrame:
    """A row for each changed total. `area` is empty for the whole region."""
    was = context.previous
    if not was:
        return pd.DataFrame(columns=COLUMNS)
    # The first release left cases with no area out of its totals, which is no revision of the data.
    cases = context.region_cases if was.get("is_whole") else context.table("cases")
    now = take_totals(cases, date.fromisoformat(was["end"]))
    rows = [(end, "", total, now["weeks"].get(end)) for end, total in was["weeks"].items()]
    if len(was["areas"]) > 1:
        rows += [(was["end"], area, n, now["areas"].get(area)) for area, n in was["areas"].items()]
    changed = pd.DataFrame([row for row in rows if row[2] != row[3]], columns=COLUMNS)
    changed = changed.astype({"was": float, "now": float})
    if limit := context.definition.withhold_up_to:
        # A count that is newly withheld, or newly shown, need not have changed.
        changed = changed[changed[["was", "now"]].min(axis=1, skipna=False) > limit]
    return changed


def take_totals(cases: pd.DataFrame, end: date) -> Totals:
    weeks_ago = (pd.Timestamp(end) - cases["date"]).dt.days // 7
    recent = weeks_ago.between(0, REMEMBERED_WEEKS - 1)
    weeks = cases[recent].groupby(weeks_ago[recent])["cases"].sum(min_count=1)
    placed = blank_withheld(cases[(weeks_ago == 0) & (cases["area"] != UNASSIGNED)])
    areas = placed.groupby("area")["cases"].sum(min_count=1)
    return {
        "end": end.isoformat(),
        "weeks": {str(end - timedelta(weeks=ago)): _plain(n) for ago, n in weeks.items()},
        "areas": {area: _plain(n) for area, n in areas.items()},
        "is_whole": True,
    }


def _plain(total: float) -> float | None:
    return None if pd.isna(total) else round(float(total), 6)
